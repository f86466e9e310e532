CREATE TABLE "driver_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "dp_id" TEXT NOT NULL,
    "name" TEXT,
    "curve" TEXT NOT NULL,
    "public_key" TEXT NOT NULL,
    "record" TEXT NOT NULL,
    "registered_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "driver_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sessions" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "customer_id" TEXT NOT NULL,
    "token_type" TEXT NOT NULL,
    "rotating" BOOLEAN NOT NULL,
    "token_guard" BYTEA,
    "activated_by" TEXT NOT NULL,
    "opened_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "completed_at" TIMESTAMPTZ(3),

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "challenges" (
    "nonce" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "session_id" UUID NOT NULL,
    "dp_id" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "challenges_pkey" PRIMARY KEY ("nonce")
);

CREATE TABLE "proofs" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "session_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "dp_id" TEXT NOT NULL,
    "driver_key_id" UUID NOT NULL,
    "record" TEXT NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "proofs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "assignments" (
    "delivery_order_id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "driver_id" TEXT,
    "open" BOOLEAN NOT NULL,
    "version" INTEGER NOT NULL,

    CONSTRAINT "assignments_pkey" PRIMARY KEY ("delivery_order_id")
);

CREATE UNIQUE INDEX "driver_keys_tenant_id_dp_id_key" ON "driver_keys"("tenant_id", "dp_id");

CREATE UNIQUE INDEX "proofs_session_id_key" ON "proofs"("session_id");

CREATE INDEX "proofs_tenant_id_id_idx" ON "proofs"("tenant_id", "id");

CREATE INDEX "proofs_tenant_id_order_id_idx" ON "proofs"("tenant_id", "order_id");

CREATE INDEX "assignments_tenant_id_order_id_idx" ON "assignments"("tenant_id", "order_id");

ALTER TABLE "proofs" ADD CONSTRAINT "proofs_session_id_fkey" FOREIGN KEY ("session_id") REFERENCES "sessions"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "proofs" ADD CONSTRAINT "proofs_driver_key_id_fkey" FOREIGN KEY ("driver_key_id") REFERENCES "driver_keys"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- Finds the guards that are due to be dropped, without reading the sessions of the past.
CREATE INDEX "sessions_guarded" ON "sessions"("expires_at") WHERE "token_guard" IS NOT NULL;
