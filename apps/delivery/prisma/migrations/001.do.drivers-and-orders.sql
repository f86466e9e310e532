CREATE TYPE "delivery_status" AS ENUM ('pending', 'assigned', 'in_transit', 'delivered', 'failed', 'cancelled');

CREATE TYPE "operation_outcome" AS ENUM ('applied', 'deferred', 'refused');

CREATE TABLE "drivers" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "drivers_pkey" PRIMARY KEY ("tenant_id","id")
);

CREATE TABLE "delivery_orders" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "status" "delivery_status" NOT NULL,
    "driver_id" TEXT,
    "location_id" TEXT,
    "customer_id" TEXT,
    "customer_name" TEXT,
    "customer_phone" TEXT,
    "street" TEXT,
    "city" TEXT,
    "region" TEXT,
    "postal_code" TEXT,
    "instructions" TEXT,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "proof_event_id" UUID,
    "requested_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "assigned_at" TIMESTAMPTZ(3),
    "dispatched_at" TIMESTAMPTZ(3),
    "delivered_at" TIMESTAMPTZ(3),
    "customer_email" TEXT,
    "requires_proof" BOOLEAN NOT NULL,
    "paid_online_at" TIMESTAMPTZ(3),
    "past_driver_ids" TEXT[],
    "last_latitude" DOUBLE PRECISION,
    "last_longitude" DOUBLE PRECISION,
    "last_seen_at" TIMESTAMPTZ(3),
    "arrived_at" TIMESTAMPTZ(3),
    "signature" TEXT,
    "proof_override" TEXT,
    "paid_at" TIMESTAMPTZ(3),
    "tip_cents" BIGINT,
    "issues" JSONB NOT NULL,
    "flagged" BOOLEAN NOT NULL,
    "end_reason" TEXT,
    "ended_at" TIMESTAMPTZ(3),
    "closed_at" TIMESTAMPTZ(3),

    CONSTRAINT "delivery_orders_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "history" (
    "tenant_id" UUID NOT NULL,
    "delivery_order_id" UUID NOT NULL,
    "id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "details" JSONB NOT NULL,
    "actor_role" TEXT NOT NULL,
    "occurred_at" TIMESTAMPTZ(3) NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "history_pkey" PRIMARY KEY ("delivery_order_id","id")
);

CREATE TABLE "trail_points" (
    "tenant_id" UUID NOT NULL,
    "delivery_order_id" UUID NOT NULL,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "latitude" INTEGER NOT NULL,
    "longitude" INTEGER NOT NULL,
    "driver_id" TEXT NOT NULL,

    CONSTRAINT "trail_points_pkey" PRIMARY KEY ("delivery_order_id","recorded_at","latitude","longitude","driver_id")
);

CREATE TABLE "operations" (
    "tenant_id" UUID NOT NULL,
    "driver_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "delivery_order_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "data" TEXT,
    "outcome" "operation_outcome" NOT NULL,
    "code" TEXT,
    "flagged" BOOLEAN NOT NULL,
    "occurred_at" TIMESTAMPTZ(3) NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "operations_pkey" PRIMARY KEY ("tenant_id","driver_id","id")
);

CREATE TABLE "online_orders" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "known" JSONB NOT NULL,
    "heard_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "online_orders_pkey" PRIMARY KEY ("tenant_id","id")
);

CREATE INDEX "delivery_orders_tenant_id_id_idx" ON "delivery_orders"("tenant_id", "id");

CREATE INDEX "delivery_orders_tenant_id_order_id_idx" ON "delivery_orders"("tenant_id", "order_id");

CREATE INDEX "delivery_orders_tenant_id_driver_id_id_idx" ON "delivery_orders"("tenant_id", "driver_id", "id");

CREATE INDEX "delivery_orders_tenant_id_driver_id_status_id_idx" ON "delivery_orders"("tenant_id", "driver_id", "status", "id");

CREATE INDEX "delivery_orders_tenant_id_status_id_idx" ON "delivery_orders"("tenant_id", "status", "id");

CREATE INDEX "operations_delivery_order_id_idx" ON "operations"("delivery_order_id");

CREATE INDEX "online_orders_heard_at_idx" ON "online_orders"("heard_at");

ALTER TABLE "delivery_orders" ADD CONSTRAINT "delivery_orders_tenant_id_driver_id_fkey" FOREIGN KEY ("tenant_id", "driver_id") REFERENCES "drivers"("tenant_id", "id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- An order has one open delivery order at a time.
CREATE UNIQUE INDEX "delivery_orders_one_open" ON "delivery_orders"("tenant_id", "order_id")
WHERE "status" IN ('pending', 'assigned', 'in_transit');

-- The few orders that wait for a dispatcher.
CREATE INDEX "delivery_orders_flagged" ON "delivery_orders"("tenant_id", "id") WHERE "flagged";
