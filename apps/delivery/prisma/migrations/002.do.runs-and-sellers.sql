CREATE TYPE "stop_kind" AS ENUM ('dropoff', 'pickup');

CREATE TYPE "message_kind" AS ENUM ('from_dispatcher', 'from_driver', 'work_assigned', 'work_cancelled', 'work_withdrawn', 'run_assigned', 'run_changed');

ALTER TABLE "delivery_orders" ADD COLUMN     "at_counter" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "invoice" JSONB,
ADD COLUMN     "invoice_number" TEXT,
ADD COLUMN     "kind" "stop_kind" NOT NULL DEFAULT 'dropoff',
ADD COLUMN     "pickup_id" UUID,
ADD COLUMN     "recipient_name" TEXT,
ADD COLUMN     "requires_signature" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "retired_at" TIMESTAMPTZ(3),
ADD COLUMN     "shortfalls" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN     "signature_strokes" JSONB;

ALTER TABLE "drivers" ADD COLUMN     "removed_at" TIMESTAMPTZ(3);

CREATE TABLE "runs" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "driver_id" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "ordered_by" TEXT,
    "distance_metres" DOUBLE PRECISION,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "run_stops" (
    "delivery_order_id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "run_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "run_stops_pkey" PRIMARY KEY ("delivery_order_id")
);

CREATE TABLE "messages" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "driver_id" TEXT NOT NULL,
    "position" BIGINT NOT NULL DEFAULT 0,
    "kind" "message_kind" NOT NULL,
    "text" TEXT NOT NULL,
    "delivery_order_id" UUID,
    "run_id" UUID,
    "sent_at" TIMESTAMPTZ(3) NOT NULL,
    "read_at" TIMESTAMPTZ(3),

    CONSTRAINT "messages_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "trips" (
    "delivery_order_id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "driver_id" TEXT NOT NULL,
    "customer_id" TEXT,
    "branch_id" TEXT,
    "delivered" BOOLEAN NOT NULL,
    "short_lines" INTEGER NOT NULL,
    "ordered_at" TIMESTAMPTZ(3) NOT NULL,
    "dispatched_at" TIMESTAMPTZ(3),
    "ended_at" TIMESTAMPTZ(3) NOT NULL,
    "processing_ms" DOUBLE PRECISION,
    "delivery_ms" DOUBLE PRECISION,

    CONSTRAINT "trips_pkey" PRIMARY KEY ("delivery_order_id")
);

CREATE TABLE "customers" (
    "tenant_id" UUID NOT NULL,
    "branch_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "phone" TEXT,
    "street" TEXT,
    "city" TEXT,
    "region" TEXT,
    "postal_code" TEXT,
    "country" TEXT,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,

    CONSTRAINT "customers_pkey" PRIMARY KEY ("tenant_id","branch_id","id")
);

CREATE TABLE "seller_documents" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "answer_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "code" INTEGER NOT NULL,
    "message" TEXT NOT NULL,
    "answered_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "seller_documents_pkey" PRIMARY KEY ("tenant_id","id")
);

CREATE INDEX "runs_tenant_id_id_idx" ON "runs"("tenant_id", "id");

CREATE INDEX "runs_tenant_id_driver_id_id_idx" ON "runs"("tenant_id", "driver_id", "id");

CREATE INDEX "run_stops_run_id_idx" ON "run_stops"("run_id");

CREATE INDEX "messages_tenant_id_position_idx" ON "messages"("tenant_id", "position");

CREATE INDEX "messages_tenant_id_driver_id_position_idx" ON "messages"("tenant_id", "driver_id", "position");

CREATE INDEX "trips_tenant_id_ended_at_delivery_order_id_idx" ON "trips"("tenant_id", "ended_at", "delivery_order_id");

CREATE INDEX "delivery_orders_tenant_id_invoice_number_idx" ON "delivery_orders"("tenant_id", "invoice_number");

CREATE INDEX "delivery_orders_tenant_id_customer_id_id_idx" ON "delivery_orders"("tenant_id", "customer_id", "id");

ALTER TABLE "run_stops" ADD CONSTRAINT "run_stops_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "run_stops" ADD CONSTRAINT "run_stops_delivery_order_id_fkey" FOREIGN KEY ("delivery_order_id") REFERENCES "delivery_orders"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- A stream resumes from a position, so positions must become visible in order. They are drawn as
-- the transaction commits, under a lock that is the last one it takes and so cannot deadlock.
CREATE SEQUENCE "message_positions";

CREATE FUNCTION "announce_message"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock(hashtextextended('message-positions', 0));
  UPDATE "messages" SET "position" = nextval('message_positions') WHERE "id" = NEW."id";
  PERFORM pg_notify('messages', NEW."tenant_id" || '/' || NEW."driver_id");
  RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER "announce_message" AFTER INSERT ON "messages"
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION "announce_message"();
