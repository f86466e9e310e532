CREATE TABLE programs (
  tenant_id uuid NOT NULL,
  version integer NOT NULL,
  terms jsonb NOT NULL,
  effective_at timestamptz(3) NOT NULL,
  PRIMARY KEY (tenant_id, version)
);

-- Every payment rewrites its account. Room on the page lets that leave the indexes alone.
CREATE TABLE accounts (
  id uuid PRIMARY KEY,
  tenant_id uuid NOT NULL,
  customer_id text COLLATE "C" NOT NULL,
  net bigint NOT NULL DEFAULT 0,
  lifetime bigint NOT NULL DEFAULT 0 CHECK (lifetime >= 0),
  held bigint NOT NULL DEFAULT 0 CHECK (held >= 0),
  entries integer NOT NULL DEFAULT 0,
  lots json NOT NULL DEFAULT '[]',
  suspensions json NOT NULL DEFAULT '[]',
  suspended boolean NOT NULL DEFAULT false,
  earns_from timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  enrolled_at timestamptz(3) NOT NULL
) WITH (fillfactor = 70);
CREATE UNIQUE INDEX accounts_customer_id_tenant_id_key ON accounts (customer_id, tenant_id);
CREATE INDEX accounts_tenant_id_id_idx ON accounts (tenant_id, id);
CREATE INDEX accounts_due ON accounts (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE members (
  account_id uuid PRIMARY KEY REFERENCES accounts ON DELETE RESTRICT ON UPDATE RESTRICT,
  tenant_id uuid NOT NULL,
  name text NOT NULL,
  name_key text NOT NULL,
  email text NOT NULL,
  email_key text NOT NULL,
  suspension_reason text
);
CREATE UNIQUE INDEX members_tenant_id_email_key_key ON members (tenant_id, email_key);

-- A foreign key would look up each account once more, though it is locked and cannot be deleted.
CREATE TABLE ledger (
  account_id uuid NOT NULL,
  position integer NOT NULL,
  id uuid NOT NULL,
  tenant_id uuid NOT NULL,
  kind text NOT NULL,
  points bigint NOT NULL,
  lifetime_change bigint NOT NULL,
  net_after bigint NOT NULL,
  order_ref text,
  occurred_at timestamptz(3) NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, position),
  CHECK (points <> 0 OR lifetime_change <> 0)
);

CREATE TABLE notes (
  account_id uuid NOT NULL,
  position integer NOT NULL,
  tenant_id uuid NOT NULL,
  reason text NOT NULL,
  PRIMARY KEY (account_id, position)
);

CREATE TABLE holds (
  id uuid PRIMARY KEY,
  tenant_id uuid NOT NULL,
  account_id uuid NOT NULL REFERENCES accounts ON DELETE RESTRICT ON UPDATE RESTRICT,
  status text NOT NULL,
  points integer NOT NULL CHECK (points > 0),
  captured_points integer NOT NULL CHECK (captured_points BETWEEN 0 AND points),
  reason text,
  order_ref text,
  expires_at timestamptz(3) NOT NULL
);
CREATE INDEX holds_account_id_id_idx ON holds (account_id, id);
CREATE INDEX holds_open ON holds (account_id) WHERE status = 'held';

CREATE TABLE orders (
  tenant_id uuid NOT NULL,
  ref text COLLATE "C" NOT NULL,
  channel text NOT NULL,
  state json NOT NULL,
  waiting_for text[],
  paid boolean NOT NULL,
  changed_at timestamptz(3) NOT NULL,
  PRIMARY KEY (ref, tenant_id, channel)
);
CREATE INDEX orders_waiting ON orders USING gin (waiting_for) WHERE waiting_for <> '{}';
CREATE INDEX orders_unpaid ON orders (changed_at) WHERE NOT paid;

CREATE FUNCTION refuse_rewrite() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
END
$$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_rewrite();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON programs
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_rewrite();
CREATE TRIGGER append_only BEFORE UPDATE OF id OR DELETE OR TRUNCATE ON accounts
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_rewrite();
