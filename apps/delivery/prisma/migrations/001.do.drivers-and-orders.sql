CREATE TYPE "delivery_status" AS ENUM ('pending', 'assigned', 'in_transit', 'delivered', 'failed', 'cancelled');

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
    "customer_name" TEXT NOT NULL,
    "customer_phone" TEXT NOT NULL,
    "street" TEXT NOT NULL,
    "city" TEXT NOT NULL,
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

    CONSTRAINT "delivery_orders_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "delivery_orders_tenant_id_id_idx" ON "delivery_orders"("tenant_id", "id");

CREATE INDEX "delivery_orders_tenant_id_order_id_idx" ON "delivery_orders"("tenant_id", "order_id");

CREATE INDEX "delivery_orders_tenant_id_driver_id_id_idx" ON "delivery_orders"("tenant_id", "driver_id", "id");

CREATE INDEX "delivery_orders_tenant_id_status_id_idx" ON "delivery_orders"("tenant_id", "status", "id");

ALTER TABLE "delivery_orders" ADD CONSTRAINT "delivery_orders_tenant_id_driver_id_fkey" FOREIGN KEY ("tenant_id", "driver_id") REFERENCES "drivers"("tenant_id", "id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- An order has one open delivery order at a time.
CREATE UNIQUE INDEX "delivery_orders_one_open" ON "delivery_orders"("tenant_id", "order_id")
WHERE "status" IN ('pending', 'assigned', 'in_transit');
