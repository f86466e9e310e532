ALTER TABLE "members" ADD COLUMN "search_key" TEXT;

-- The members whose older keys do not serve a search, until the service has given them this one.
CREATE INDEX "members_unkeyed" ON "members" ("tenant_id")
  WHERE "search_key" IS NULL AND "name" || ' ' || "email" !~ '^[!-_a-~]+( [!-_a-~]+)*$';

-- Ids now arrive without their invisible marks, so the stored ones lose theirs, or a member would
-- stop earning and a refund would miss its payment. One that would clash with another stays.
CREATE FUNCTION pg_temp.visible(text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT regexp_replace($1, '[\u00ad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufff8\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]', '', 'g')
$$;

UPDATE accounts SET customer_id = pg_temp.visible(customer_id) WHERE id IN (
  SELECT DISTINCT ON (tenant_id, pg_temp.visible(customer_id)) id FROM accounts AS marked
  WHERE pg_temp.visible(customer_id) NOT IN (customer_id, '') AND NOT EXISTS (
    SELECT FROM accounts
    WHERE tenant_id = marked.tenant_id AND customer_id = pg_temp.visible(marked.customer_id))
  ORDER BY tenant_id, pg_temp.visible(customer_id), id);

UPDATE orders SET ref = pg_temp.visible(ref) WHERE (ref, tenant_id, channel) IN (
  SELECT DISTINCT ON (tenant_id, channel, pg_temp.visible(ref)) ref, tenant_id, channel
  FROM orders AS marked
  WHERE pg_temp.visible(ref) NOT IN (ref, '') AND NOT EXISTS (
    SELECT FROM orders WHERE tenant_id = marked.tenant_id AND channel = marked.channel
      AND ref = pg_temp.visible(marked.ref))
  ORDER BY tenant_id, channel, pg_temp.visible(ref), ref);

-- An order of an account that kept its marks must go on naming that account.
WITH kept AS MATERIALIZED (
  SELECT tenant_id, customer_id FROM accounts WHERE pg_temp.visible(customer_id) <> customer_id)
UPDATE orders SET state = pg_temp.visible(state::text)::json,
  waiting_for = ARRAY(SELECT pg_temp.visible(unnest(waiting_for)))
WHERE octet_length(state::text) > length(state::text) AND NOT EXISTS (
  SELECT FROM kept WHERE kept.tenant_id = orders.tenant_id
    AND strpos(orders.state::text, to_json(kept.customer_id)::text) > 0);

DROP FUNCTION pg_temp.visible(text);
