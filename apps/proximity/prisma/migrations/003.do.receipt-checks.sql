CREATE TYPE "record_kind" AS ENUM ('proof', 'driver_key', 'customer_key');

CREATE TABLE "unanchored_records" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "kind" "record_kind" NOT NULL,
    "record" TEXT,
    "backfilled" BOOLEAN NOT NULL DEFAULT false,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,
    "asked_at" TIMESTAMPTZ(3) NOT NULL,
    "announced_at" TIMESTAMPTZ(3),

    CONSTRAINT "unanchored_records_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "receipt_backfill" (
    "next_proof_id" UUID NOT NULL,

    CONSTRAINT "receipt_backfill_pkey" PRIMARY KEY ("next_proof_id")
);

CREATE INDEX "unanchored_records_asked_at_idx" ON "unanchored_records"("asked_at");

-- Triggers, so that what an older replica writes during a rollout is checked too.
CREATE FUNCTION await_anchor() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO unanchored_records (id, tenant_id, kind, record, recorded_at, asked_at)
  VALUES (NEW.id, NEW.tenant_id, TG_ARGV[0]::record_kind,
    CASE WHEN TG_ARGV[0] = 'customer_key' THEN NEW.record END, now(), now())
  ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;

CREATE FUNCTION forget_unanchored() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM unanchored_records WHERE id = OLD.id;
  RETURN NULL;
END $$;

CREATE TRIGGER await_anchor AFTER INSERT ON "proofs"
FOR EACH ROW EXECUTE FUNCTION await_anchor('proof');

CREATE TRIGGER forget_unanchored AFTER DELETE ON "proofs"
FOR EACH ROW EXECUTE FUNCTION forget_unanchored();

CREATE TRIGGER await_anchor AFTER INSERT ON "driver_keys"
FOR EACH ROW EXECUTE FUNCTION await_anchor('driver_key');

CREATE TRIGGER await_anchor AFTER INSERT OR UPDATE OF "record" ON "customer_keys"
FOR EACH ROW WHEN (NEW.record IS NOT NULL) EXECUTE FUNCTION await_anchor('customer_key');

INSERT INTO unanchored_records (id, tenant_id, kind, record, recorded_at, asked_at)
SELECT id, tenant_id, 'driver_key'::record_kind, NULL, registered_at, registered_at FROM driver_keys
UNION ALL
SELECT id, tenant_id, 'customer_key', record, registered_at, registered_at FROM customer_keys
WHERE record IS NOT NULL;

-- Proofs may be millions, and the triggers' locks stop new ones until this commits. So the service
-- goes through the stored ones afterwards, a batch at a time.
INSERT INTO receipt_backfill SELECT id FROM proofs ORDER BY id DESC LIMIT 1;
