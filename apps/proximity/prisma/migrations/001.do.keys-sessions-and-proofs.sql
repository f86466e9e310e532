CREATE TYPE "key_status" AS ENUM ('active', 'rotated', 'revoked');

CREATE TYPE "flag_status" AS ENUM ('open', 'confirmed', 'dismissed');

CREATE TABLE "driver_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "dp_id" TEXT NOT NULL,
    "name" TEXT,
    "curve" TEXT NOT NULL,
    "public_key" TEXT NOT NULL,
    "record" TEXT NOT NULL,
    "status" "key_status" NOT NULL DEFAULT 'active',
    "registered_at" TIMESTAMPTZ(3) NOT NULL,
    "ended_at" TIMESTAMPTZ(3),
    "end_reason" TEXT,

    CONSTRAINT "driver_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "blocked_drivers" (
    "tenant_id" UUID NOT NULL,
    "dp_id" TEXT NOT NULL,
    "reason" TEXT NOT NULL,
    "blocked_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "blocked_drivers_pkey" PRIMARY KEY ("tenant_id","dp_id")
);

CREATE TABLE "customer_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "customer_id" TEXT NOT NULL,
    "delivery_id" UUID,
    "kind" TEXT NOT NULL,
    "curve" TEXT NOT NULL,
    "public_key" TEXT NOT NULL,
    "credential_id" TEXT,
    "rp_id" TEXT,
    "registered_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "customer_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "policies" (
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "terms" JSONB NOT NULL,

    CONSTRAINT "policies_pkey" PRIMARY KEY ("tenant_id","order_id")
);

CREATE TABLE "sessions" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "customer_id" TEXT NOT NULL,
    "token_type" TEXT NOT NULL,
    "rotating" BOOLEAN NOT NULL,
    "token_guard" BYTEA,
    "wrong_tries" INTEGER NOT NULL DEFAULT 0,
    "co_signed" JSONB,
    "activated_by" TEXT NOT NULL,
    "opened_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "completed_at" TIMESTAMPTZ(3),

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "challenges" (
    "nonce" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "dp_id" TEXT NOT NULL,
    "session_id" UUID,
    "order_id" TEXT,
    "driver_key_id" UUID,
    "issued_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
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
    "counter" BIGINT,
    "offline_nonce" TEXT,
    "evidence_hashes" TEXT[],
    "record" TEXT NOT NULL,
    "signed_at" TIMESTAMPTZ(3) NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,

    CONSTRAINT "proofs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "assignments" (
    "delivery_order_id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "driver_id" TEXT,
    "driver_ids" TEXT[],
    "open" BOOLEAN NOT NULL,
    "version" INTEGER NOT NULL,
    "destination" JSONB,
    "last_seen" JSONB,
    "last_seen_at" TIMESTAMPTZ(3),

    CONSTRAINT "assignments_pkey" PRIMARY KEY ("delivery_order_id")
);

CREATE TABLE "evidence_consents" (
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "granted_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "evidence_consents_pkey" PRIMARY KEY ("tenant_id","order_id")
);

CREATE TABLE "evidence" (
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "media_type" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "content" BYTEA NOT NULL,
    "uploaded_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "evidence_pkey" PRIMARY KEY ("tenant_id","order_id","hash")
);

CREATE TABLE "proof_flags" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "proof_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "dp_id" TEXT NOT NULL,
    "rule" TEXT NOT NULL,
    "detail" TEXT NOT NULL,
    "status" "flag_status" NOT NULL DEFAULT 'open',
    "note" TEXT,
    "raised_at" TIMESTAMPTZ(3) NOT NULL,
    "reviewed_at" TIMESTAMPTZ(3),

    CONSTRAINT "proof_flags_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "disputes" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "proof_id" UUID,
    "comments" JSONB NOT NULL,
    "outcome" TEXT,
    "opened_at" TIMESTAMPTZ(3) NOT NULL,
    "resolved_at" TIMESTAMPTZ(3),

    CONSTRAINT "disputes_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "driver_keys_tenant_id_dp_id_idx" ON "driver_keys"("tenant_id", "dp_id");

CREATE INDEX "customer_keys_tenant_id_customer_id_idx" ON "customer_keys"("tenant_id", "customer_id");

CREATE INDEX "sessions_tenant_id_order_id_idx" ON "sessions"("tenant_id", "order_id");

CREATE UNIQUE INDEX "proofs_session_id_key" ON "proofs"("session_id");

CREATE INDEX "proofs_tenant_id_id_idx" ON "proofs"("tenant_id", "id");

CREATE INDEX "proofs_tenant_id_order_id_idx" ON "proofs"("tenant_id", "order_id");

CREATE INDEX "proofs_tenant_id_dp_id_signed_at_idx" ON "proofs"("tenant_id", "dp_id", "signed_at");

CREATE INDEX "proofs_driver_key_id_counter_idx" ON "proofs"("driver_key_id", "counter");

CREATE INDEX "assignments_tenant_id_order_id_idx" ON "assignments"("tenant_id", "order_id");

CREATE INDEX "evidence_tenant_id_hash_idx" ON "evidence"("tenant_id", "hash");

CREATE INDEX "proof_flags_tenant_id_status_id_idx" ON "proof_flags"("tenant_id", "status", "id");

CREATE INDEX "proof_flags_tenant_id_dp_id_raised_at_idx" ON "proof_flags"("tenant_id", "dp_id", "raised_at");

CREATE UNIQUE INDEX "proof_flags_proof_id_rule_key" ON "proof_flags"("proof_id", "rule");

CREATE INDEX "disputes_tenant_id_id_idx" ON "disputes"("tenant_id", "id");

CREATE INDEX "disputes_tenant_id_order_id_idx" ON "disputes"("tenant_id", "order_id");

ALTER TABLE "proofs" ADD CONSTRAINT "proofs_session_id_fkey" FOREIGN KEY ("session_id") REFERENCES "sessions"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "proofs" ADD CONSTRAINT "proofs_driver_key_id_fkey" FOREIGN KEY ("driver_key_id") REFERENCES "driver_keys"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "proof_flags" ADD CONSTRAINT "proof_flags_proof_id_fkey" FOREIGN KEY ("proof_id") REFERENCES "proofs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Prisma's schema cannot declare partial indexes.
CREATE UNIQUE INDEX "driver_keys_one_active" ON "driver_keys"("tenant_id", "dp_id") WHERE "status" = 'active';
CREATE UNIQUE INDEX "proofs_offline_nonce" ON "proofs"("offline_nonce") WHERE "offline_nonce" IS NOT NULL;
CREATE UNIQUE INDEX "proofs_offline_counter" ON "proofs"("driver_key_id", "counter") WHERE "offline_nonce" IS NOT NULL;
CREATE UNIQUE INDEX "disputes_one_open" ON "disputes"("tenant_id", "order_id") WHERE "resolved_at" IS NULL;
CREATE INDEX "proofs_with_evidence" ON "proofs" USING GIN ("evidence_hashes") WHERE "evidence_hashes" <> '{}';
CREATE INDEX "challenges_offline" ON "challenges"("driver_key_id") WHERE "driver_key_id" IS NOT NULL;
CREATE INDEX "assignments_open" ON "assignments"("tenant_id", "driver_id") WHERE "open";
-- Finds the guards that are due to be dropped, without reading the sessions of the past.
CREATE INDEX "sessions_guarded" ON "sessions"("expires_at") WHERE "token_guard" IS NOT NULL;
