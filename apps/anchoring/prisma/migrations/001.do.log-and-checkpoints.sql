CREATE TABLE "entries" (
    "index" BIGINT NOT NULL,
    "hash" BYTEA NOT NULL,
    "tenant_id" UUID NOT NULL,
    "subtrees" BYTEA NOT NULL,
    "appended_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "entries_pkey" PRIMARY KEY ("index")
);

CREATE TABLE "checkpoints" (
    "size" BIGINT NOT NULL,
    "root" BYTEA NOT NULL,
    "note" TEXT NOT NULL,
    "sealed_at" TIMESTAMPTZ(3) NOT NULL,
    "witnessed" BOOLEAN NOT NULL DEFAULT false,
    "chain_id" BIGINT,
    "contract" TEXT,
    "tx_hash" TEXT,
    "block_number" BIGINT,
    "anchored_at" TIMESTAMPTZ(3),

    CONSTRAINT "checkpoints_pkey" PRIMARY KEY ("size")
);

CREATE TABLE "chain_transactions" (
    "hash" TEXT NOT NULL,
    "checkpoint_size" BIGINT NOT NULL,
    "chain_id" BIGINT NOT NULL,
    "sender" TEXT NOT NULL,
    "nonce" INTEGER NOT NULL,
    "raw" TEXT NOT NULL,
    "signed_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "chain_transactions_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "log_identities" (
    "number" INTEGER NOT NULL,
    "origin" TEXT NOT NULL,
    "verifier_key" TEXT NOT NULL,
    "issuer" TEXT NOT NULL,
    "chain_id" BIGINT NOT NULL,
    "contract" TEXT NOT NULL,
    "contract_above" BIGINT NOT NULL,

    CONSTRAINT "log_identities_pkey" PRIMARY KEY ("number")
);

CREATE TABLE "pending_replays" (
    "id" SERIAL NOT NULL,

    CONSTRAINT "pending_replays_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "log_identities_verifier_key_key" ON "log_identities"("verifier_key");

CREATE UNIQUE INDEX "entries_hash_key" ON "entries"("hash");

CREATE INDEX "chain_transactions_checkpoint_size_idx" ON "chain_transactions"("checkpoint_size");

CREATE INDEX "chain_transactions_sender_nonce_idx" ON "chain_transactions"("sender", "nonce");

ALTER TABLE "chain_transactions" ADD CONSTRAINT "chain_transactions_checkpoint_size_fkey" FOREIGN KEY ("checkpoint_size") REFERENCES "checkpoints"("size") ON DELETE RESTRICT ON UPDATE CASCADE;

-- The chain would expose a rewritten entry. This stops one that is made by mistake.
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' AND current_setting('doorstep.rebuilding', true) = 'on' THEN
    RETURN NULL;
  END IF;
  RAISE EXCEPTION 'The log is append-only';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "entries"
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
