ALTER TABLE "delivery_orders"
ADD COLUMN "plain_order_id" TEXT,
ADD COLUMN "shares_order_id" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN "customer_phone_dialable" TEXT,
ADD COLUMN "search_text" TEXT,
ADD COLUMN "attention" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN "items" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN "total" BIGINT,
ADD COLUMN "amount_due" BIGINT,
ADD COLUMN "has_jumps" BOOLEAN;

ALTER TABLE "online_orders"
ADD COLUMN "number" TEXT,
ADD COLUMN "location_id" TEXT,
ADD COLUMN "delivery_order_id" UUID;

CREATE INDEX "online_orders_tenant_id_number_idx" ON "online_orders"("tenant_id", "number");

-- Delivery decides, under a lock, whether an order may open beside another with its order_id.
DROP INDEX "delivery_orders_one_open";

CREATE UNIQUE INDEX "delivery_orders_one_open" ON "delivery_orders"("tenant_id", "order_id")
WHERE "status" IN ('pending', 'assigned', 'in_transit') AND NOT "shares_order_id";

CREATE INDEX "delivery_orders_unindexed" ON "delivery_orders"("tenant_id") WHERE "search_text" IS NULL;

CREATE INDEX "delivery_orders_plain_order_id" ON "delivery_orders"("tenant_id", "plain_order_id")
WHERE "plain_order_id" IS NOT NULL;

-- Ids now lose their invisible marks on the way in. Stored ones keep them, since proofs name them.
UPDATE "delivery_orders" SET "plain_order_id" = regexp_replace("order_id", marks, '', 'g')
FROM (VALUES ('[\u00ad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]')) AS invisible (marks)
WHERE "order_id" ~ marks;

UPDATE "online_orders" SET "number" = regexp_replace("id", marks, '', 'g')
FROM (VALUES ('[\u00ad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]')) AS invisible (marks)
WHERE "id" ~ marks;
