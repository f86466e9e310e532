CREATE TYPE "dispatch_trip_status" AS ENUM ('suggested', 'superseded', 'dismissed', 'offered', 'accepted', 'declined', 'ignored', 'withdrawn');

ALTER TABLE "delivery_orders" ADD COLUMN     "alerts" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "delivery_fee" BIGINT,
ADD COLUMN     "dispatch_note" TEXT,
ADD COLUMN     "expected_at" TIMESTAMPTZ(3),
ADD COLUMN     "in_checkout" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "promised_at" TIMESTAMPTZ(3),
ADD COLUMN     "quote_id" UUID,
ADD COLUMN     "raised_alerts" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "ready_at" TIMESTAMPTZ(3),
ADD COLUMN     "restaurant" JSONB,
ADD COLUMN     "trip_id" UUID;

ALTER TABLE "drivers" ADD COLUMN     "phone" TEXT,
ADD COLUMN     "phone_dialable" TEXT,
ADD COLUMN     "vehicle" JSONB;

CREATE TABLE "restaurants" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "details" JSONB NOT NULL,
    "time_zone" TEXT NOT NULL,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "changed_at" TIMESTAMPTZ(3) NOT NULL,
    "prep_minutes" INTEGER NOT NULL DEFAULT 15,
    "zones" JSONB NOT NULL DEFAULT '[]',
    "pauses" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "restaurants_pkey" PRIMARY KEY ("tenant_id","id")
);

CREATE TABLE "quotes" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "location_id" TEXT NOT NULL,
    "latitude" DOUBLE PRECISION NOT NULL,
    "longitude" DOUBLE PRECISION NOT NULL,
    "fee" BIGINT NOT NULL,
    "requested_at" TIMESTAMPTZ(3),
    "ready_at" TIMESTAMPTZ(3) NOT NULL,
    "promised_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "quotes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "shifts" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "driver_id" TEXT NOT NULL,
    "location_ids" TEXT[],
    "starts_at" TIMESTAMPTZ(3) NOT NULL,
    "ends_at" TIMESTAMPTZ(3),
    "closed" BOOLEAN NOT NULL DEFAULT false,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "seen_at" TIMESTAMPTZ(3),
    "fixes" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "shifts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "dispatch_policies" (
    "tenant_id" UUID NOT NULL,
    "policy" JSONB NOT NULL,

    CONSTRAINT "dispatch_policies_pkey" PRIMARY KEY ("tenant_id")
);

CREATE TABLE "dispatch_trips" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "status" "dispatch_trip_status" NOT NULL,
    "driver_id" TEXT NOT NULL,
    "location_id" TEXT NOT NULL,
    "order_ids" UUID[],
    "reason" TEXT NOT NULL,
    "answer_by" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "changed_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "dispatch_trips_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "quotes_expires_at_idx" ON "quotes"("expires_at");

CREATE INDEX "shifts_tenant_id_id_idx" ON "shifts"("tenant_id", "id");

CREATE INDEX "shifts_tenant_id_driver_id_starts_at_idx" ON "shifts"("tenant_id", "driver_id", "starts_at");

CREATE INDEX "dispatch_trips_tenant_id_id_idx" ON "dispatch_trips"("tenant_id", "id");

CREATE INDEX "dispatch_trips_status_tenant_id_changed_at_idx" ON "dispatch_trips"("status", "tenant_id", "changed_at");

-- The open orders that the planner follows. A tenant that uses none of this has no entry.
CREATE INDEX "delivery_orders_timed" ON "delivery_orders"("tenant_id", "location_id")
  WHERE "status" IN ('pending', 'assigned', 'in_transit') AND NOT "in_checkout"
    AND ("promised_at" IS NOT NULL OR "restaurant" -> 'address' ->> 'latitude' IS NOT NULL OR "alerts" <> '{}');

CREATE INDEX "shifts_open" ON "shifts"("tenant_id", "starts_at") WHERE NOT "closed";
