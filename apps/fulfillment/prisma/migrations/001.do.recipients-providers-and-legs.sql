CREATE TYPE "provider_kind" AS ENUM ('delivery', 'fleet', 'payment');

CREATE TYPE "provider_stage" AS ENUM ('registered', 'discovered', 'certified', 'live', 'suspended');

CREATE TYPE "key_direction" AS ENUM ('calls', 'callbacks');

CREATE TYPE "certification_status" AS ENUM ('running', 'passed', 'failed');

CREATE TYPE "request_status" AS ENUM ('open', 'fulfilled', 'partially_fulfilled', 'failed', 'cancelled');

CREATE TYPE "leg_status" AS ENUM ('verifying', 'routing', 'offered', 'accepted', 'authorized', 'dispatched', 'arrived', 'exception', 'settling', 'closed');

CREATE TYPE "leg_outcome" AS ENUM ('delivered', 'failed', 'cancelled');

CREATE TYPE "handoff_method" AS ENUM ('pin', 'geofence_code', 'doorstep_proof');

CREATE TYPE "payment_status" AS ENUM ('none', 'authorizing', 'held', 'capturing', 'capture_failed', 'releasing', 'settled');

CREATE TYPE "callback_status" AS ENUM ('pending', 'applied', 'ignored');

CREATE TABLE "recipients" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "customer_id" TEXT,
    "name" TEXT NOT NULL,
    "phone" TEXT NOT NULL,
    "email" TEXT,
    "policy" JSONB NOT NULL,
    "verified_at" TIMESTAMPTZ(3),
    "verified_by" TEXT,
    "attestation_ref" TEXT,
    "code_hash" BYTEA,
    "code_tries_left" INTEGER NOT NULL DEFAULT 0,
    "codes_sent_at" TIMESTAMPTZ(3)[],
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "recipients_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "consents" (
    "id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "tenant_id" UUID NOT NULL,
    "recipient_id" UUID NOT NULL,
    "is_latest" BOOLEAN NOT NULL,
    "category" TEXT NOT NULL,
    "place" JSONB NOT NULL,
    "conditions" TEXT[],
    "valid_from" TIMESTAMPTZ(3) NOT NULL,
    "valid_until" TIMESTAMPTZ(3),
    "revoked_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "consents_pkey" PRIMARY KEY ("id","version")
);

CREATE TABLE "providers" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "kind" "provider_kind" NOT NULL,
    "stage" "provider_stage" NOT NULL,
    "sandbox" BOOLEAN NOT NULL,
    "url" TEXT,
    "sandbox_url" TEXT,
    "allowed_addresses" TEXT[],
    "event_names" JSONB NOT NULL,
    "profile" JSONB,
    "revision" INTEGER NOT NULL,
    "daily_cap" INTEGER,
    "failing_since" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "providers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "provider_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "direction" "key_direction" NOT NULL,
    "algorithm" TEXT NOT NULL,
    "sealed" BYTEA NOT NULL,
    "expires_at" TIMESTAMPTZ(3),

    CONSTRAINT "provider_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "certifications" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "revision" INTEGER NOT NULL,
    "wait_seconds" INTEGER NOT NULL,
    "status" "certification_status" NOT NULL,
    "checks" JSONB NOT NULL,
    "due_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "certifications_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "probes" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "refuse_first" BOOLEAN NOT NULL,
    "refused_event_id" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "probes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "fulfillment_requests" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "recipient_id" UUID NOT NULL,
    "status" "request_status" NOT NULL,
    "destination" JSONB NOT NULL,
    "payment_ref" TEXT NOT NULL,
    "timeouts" JSONB NOT NULL,
    "correlation_id" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "closed_at" TIMESTAMPTZ(3),

    CONSTRAINT "fulfillment_requests_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "legs" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "request_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "recipient_id" UUID NOT NULL,
    "category" TEXT NOT NULL,
    "items" JSONB NOT NULL,
    "amount" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "status" "leg_status" NOT NULL,
    "outcome" "leg_outcome",
    "code" TEXT,
    "due_at" TIMESTAMPTZ(3),
    "sequence" INTEGER NOT NULL,
    "consent_id" UUID,
    "consent_until" TIMESTAMPTZ(3),
    "conditions" TEXT[],
    "offers" JSONB NOT NULL,
    "provider_id" UUID,
    "method" "handoff_method",
    "fee" BIGINT NOT NULL,
    "price" BIGINT NOT NULL,
    "price_revision" INTEGER NOT NULL,
    "code_hash" BYTEA,
    "tries_left" INTEGER NOT NULL,
    "driver_id" TEXT,
    "proof_event_id" UUID,
    "proof_driver_id" TEXT,
    "payment_provider_id" UUID NOT NULL,
    "sandbox" BOOLEAN NOT NULL,
    "payment" "payment_status" NOT NULL,
    "hold" BIGINT NOT NULL,
    "authorized" BIGINT NOT NULL,
    "captured" BIGINT NOT NULL,
    "released" BIGINT NOT NULL,
    "refunded" BIGINT NOT NULL,
    "refunding" BIGINT NOT NULL,
    "refund_number" INTEGER NOT NULL,
    "offered_at" TIMESTAMPTZ(3),
    "released_at" TIMESTAMPTZ(3),

    CONSTRAINT "legs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "leg_exceptions" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "leg_id" UUID NOT NULL,
    "code" TEXT NOT NULL,
    "action" TEXT,
    "note" TEXT,
    "raised_at" TIMESTAMPTZ(3) NOT NULL,
    "resolved_at" TIMESTAMPTZ(3),

    CONSTRAINT "leg_exceptions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "calls" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "leg_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "data" JSONB NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "calls_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "callbacks" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "event_id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "leg_id" UUID,
    "body" BYTEA,
    "status" "callback_status" NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "callbacks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "signals" (
    "id" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider_id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "count" INTEGER NOT NULL DEFAULT 1,
    "seconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "signals_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "recipients_tenant_id_id_idx" ON "recipients"("tenant_id", "id");

CREATE INDEX "recipients_tenant_id_customer_id_idx" ON "recipients"("tenant_id", "customer_id");

CREATE INDEX "consents_recipient_id_id_idx" ON "consents"("recipient_id", "id");

CREATE INDEX "providers_tenant_id_id_idx" ON "providers"("tenant_id", "id");

CREATE INDEX "provider_keys_provider_id_idx" ON "provider_keys"("provider_id");

CREATE INDEX "certifications_provider_id_id_idx" ON "certifications"("provider_id", "id");

CREATE INDEX "certifications_due_at_idx" ON "certifications"("due_at");

CREATE INDEX "fulfillment_requests_tenant_id_id_idx" ON "fulfillment_requests"("tenant_id", "id");

CREATE INDEX "fulfillment_requests_tenant_id_order_id_idx" ON "fulfillment_requests"("tenant_id", "order_id");

CREATE INDEX "fulfillment_requests_recipient_id_idx" ON "fulfillment_requests"("recipient_id");

CREATE INDEX "legs_request_id_idx" ON "legs"("request_id");

CREATE INDEX "legs_recipient_id_status_idx" ON "legs"("recipient_id", "status");

CREATE INDEX "legs_tenant_id_id_idx" ON "legs"("tenant_id", "id");

CREATE INDEX "legs_provider_id_offered_at_idx" ON "legs"("provider_id", "offered_at");

CREATE INDEX "legs_due_at_idx" ON "legs"("due_at");

CREATE INDEX "leg_exceptions_tenant_id_id_idx" ON "leg_exceptions"("tenant_id", "id");

CREATE INDEX "leg_exceptions_leg_id_idx" ON "leg_exceptions"("leg_id");

CREATE INDEX "calls_due_at_idx" ON "calls"("due_at");

CREATE INDEX "calls_provider_id_id_idx" ON "calls"("provider_id", "id");

CREATE INDEX "callbacks_provider_id_id_idx" ON "callbacks"("provider_id", "id");

CREATE INDEX "callbacks_leg_id_idx" ON "callbacks"("leg_id");

CREATE UNIQUE INDEX "callbacks_provider_id_event_id_key" ON "callbacks"("provider_id", "event_id");

CREATE INDEX "signals_provider_id_at_idx" ON "signals"("provider_id", "at");

CREATE INDEX "signals_at_idx" ON "signals"("at");

ALTER TABLE "consents" ADD CONSTRAINT "consents_recipient_id_fkey" FOREIGN KEY ("recipient_id") REFERENCES "recipients"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "provider_keys" ADD CONSTRAINT "provider_keys_provider_id_fkey" FOREIGN KEY ("provider_id") REFERENCES "providers"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "certifications" ADD CONSTRAINT "certifications_provider_id_fkey" FOREIGN KEY ("provider_id") REFERENCES "providers"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "fulfillment_requests" ADD CONSTRAINT "fulfillment_requests_recipient_id_fkey" FOREIGN KEY ("recipient_id") REFERENCES "recipients"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "legs" ADD CONSTRAINT "legs_request_id_fkey" FOREIGN KEY ("request_id") REFERENCES "fulfillment_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "leg_exceptions" ADD CONSTRAINT "leg_exceptions_leg_id_fkey" FOREIGN KEY ("leg_id") REFERENCES "legs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
CREATE UNIQUE INDEX one_open_request_for_an_order ON fulfillment_requests (tenant_id, order_id) WHERE status = 'open';
CREATE INDEX pending_callbacks ON callbacks (id) WHERE status = 'pending';
CREATE INDEX open_exceptions ON leg_exceptions (tenant_id, id) WHERE resolved_at IS NULL;

ALTER TABLE legs ADD CONSTRAINT money_adds_up CHECK (
    captured >= 0 AND released >= 0 AND refunded BETWEEN 0 AND captured
    AND captured + released = CASE WHEN payment = 'settled' THEN authorized ELSE 0 END
);
