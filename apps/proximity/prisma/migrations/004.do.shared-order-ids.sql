ALTER TABLE "assignments" ADD COLUMN "customer_id" TEXT;

ALTER TABLE "sessions" ADD COLUMN "delivery_order_id" UUID;

ALTER TABLE "evidence" ADD COLUMN "delivery_order_id" UUID;

ALTER TABLE "disputes" ADD COLUMN "delivery_order_id" UUID;

ALTER TABLE "evidence_consents" ADD COLUMN "delivery_order_id" TEXT NOT NULL DEFAULT '',
DROP CONSTRAINT "evidence_consents_pkey",
ADD CONSTRAINT "evidence_consents_pkey" PRIMARY KEY ("tenant_id", "order_id", "delivery_order_id");

DROP INDEX "disputes_one_open";

CREATE UNIQUE INDEX "disputes_one_open"
ON "disputes"("tenant_id", "order_id", coalesce("delivery_order_id"::text, '')) WHERE "resolved_at" IS NULL;
