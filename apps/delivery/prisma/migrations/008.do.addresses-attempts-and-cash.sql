CREATE TYPE "no_answer_choice" AS ENUM ('leave_at_door', 'call_then_return', 'return');

CREATE TYPE "payment_method" AS ENUM ('cash', 'card', 'other');

CREATE TYPE "locator" AS ENUM ('earlier_delivery', 'geocoder');

ALTER TABLE "delivery_orders" ADD COLUMN     "address_key" TEXT,
ADD COLUMN     "amount_paid" BIGINT,
ADD COLUMN     "cash_up_id" UUID,
ADD COLUMN     "first_attempt_id" UUID,
ADD COLUMN     "geocoder_match" JSONB,
ADD COLUMN     "if_no_answer" "no_answer_choice",
ADD COLUMN     "is_leg" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "link_version" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "located_by" "locator",
ADD COLUMN     "looked_up_at" TIMESTAMPTZ(3),
ADD COLUMN     "next_attempt_id" UUID,
ADD COLUMN     "payment_method" "payment_method",
ADD COLUMN     "previous_attempt_id" UUID,
ADD COLUMN     "recalled_key" TEXT,
ADD COLUMN     "returned_at" TIMESTAMPTZ(3);

ALTER TABLE "shifts" ADD COLUMN     "cash_up_note" TEXT,
ADD COLUMN     "cashed_up_at" TIMESTAMPTZ(3),
ADD COLUMN     "counted" BIGINT;

CREATE TABLE "geocoder_turns" (
    "id" INTEGER NOT NULL,
    "next_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "geocoder_turns_pkey" PRIMARY KEY ("id")
);

-- A hash index, since a key is as long as whatever an ordering system sent.
CREATE INDEX "delivery_orders_address" ON "delivery_orders" USING hash ("address_key") WHERE "address_key" IS NOT NULL;

CREATE INDEX "delivery_orders_unlocated" ON "delivery_orders"("created_at")
  WHERE "closed_at" IS NULL AND "latitude" IS NULL AND "address_key" IS NOT NULL AND "geocoder_match" IS NULL;

CREATE INDEX "delivery_orders_paid" ON "delivery_orders"("tenant_id", "driver_id", "cash_up_id")
  WHERE "payment_method" IS NOT NULL;
