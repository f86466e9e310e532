CREATE TABLE messaging.outbox (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  topics text[] NOT NULL,
  lines text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
) WITH (
  autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, toast_tuple_target = 8160
);
-- A row lives for milliseconds, so it is not worth compressing.
ALTER TABLE messaging.outbox ALTER lines SET STORAGE EXTERNAL;

-- The key starts with the column that tells rows apart, so that most comparisons end there.
CREATE TABLE messaging.inbox (
  tenant_id uuid NOT NULL,
  topic text COLLATE "C" NOT NULL,
  event_id text COLLATE "C" NOT NULL,
  claimed_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (event_id, tenant_id, topic)
);
CREATE INDEX inbox_claimed_at ON messaging.inbox USING brin (claimed_at);

CREATE TABLE messaging.idempotency (
  tenant_id uuid NOT NULL,
  actor_id text NOT NULL,
  key text NOT NULL,
  fingerprint bytea NOT NULL,
  -- Encrypted. Null only inside the transaction that made the claim.
  answer bytea,
  claimed_at timestamptz NOT NULL DEFAULT now(),
  CONSTRAINT idempotency_claim PRIMARY KEY (tenant_id, actor_id, key)
);
CREATE INDEX idempotency_claimed_at ON messaging.idempotency USING brin (claimed_at);

CREATE TABLE messaging.dead_letters (
  id uuid PRIMARY KEY,
  -- The platform's, when the message names no tenant that can be read.
  tenant_id uuid NOT NULL,
  topic text NOT NULL,
  partition integer NOT NULL,
  "offset" bigint NOT NULL,
  value bytea NOT NULL,
  -- Offsets start again when a topic is made anew, so they alone do not name a message.
  digest bytea GENERATED ALWAYS AS (sha256(value)) STORED,
  reason text NOT NULL,
  parked_at timestamptz NOT NULL DEFAULT now(),
  replayed_at timestamptz,
  UNIQUE (topic, partition, "offset", digest)
);
