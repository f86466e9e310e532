// All times here are the database's, so that replicas need not agree on theirs.
import type { RawSql } from '@doorstep/messaging';
import type { RecordKind } from '../generated/client.js';

export interface StoredRecord {
  readonly id: string;
  readonly tenantId: string;
  readonly kind: RecordKind;
  readonly recordedAt: Date;
  /** Its RFC 8785 form. */
  readonly record: string;
  /** For a proof, that of its driver's key. */
  readonly driverKeyRecord: string | null;
  readonly deliveryOrderId: string | null;
}

/** Adds stored proofs, until `limit` of them wait for an answer. */
export async function extendBackfill(db: RawSql, limit: number): Promise<void> {
  await db.$executeRawUnsafe(
    `WITH start AS (
       DELETE FROM receipt_backfill RETURNING next_proof_id,
         greatest(0, $1 - (SELECT count(*) FROM unanchored_records WHERE backfilled)) AS room
     ), older AS (
       SELECT id, tenant_id, received_at FROM proofs WHERE id <= (SELECT next_proof_id FROM start)
       ORDER BY id DESC LIMIT coalesce((SELECT room + 1 FROM start), 0)
     ), added AS (
       INSERT INTO unanchored_records (id, tenant_id, kind, backfilled, recorded_at, asked_at)
       SELECT id, tenant_id, 'proof', true, received_at, received_at FROM older
       ORDER BY id DESC LIMIT (SELECT room FROM start) ON CONFLICT DO NOTHING)
     INSERT INTO receipt_backfill SELECT id FROM older ORDER BY id DESC OFFSET (SELECT room FROM start)`,
    limit,
  );
}

/** The records that have waited longest for a question, of those that have waited long enough. */
export function takeDue(
  db: RawSql,
  { afterSeconds, limit }: { afterSeconds: number; limit: number },
): Promise<{ id: string; askedAt: Date }[]> {
  return db.$queryRawUnsafe(
    `UPDATE unanchored_records SET asked_at = now() WHERE id = ANY (ARRAY(
       SELECT id FROM unanchored_records WHERE asked_at <= now() - make_interval(secs => $1)
       ORDER BY asked_at LIMIT $2 FOR UPDATE SKIP LOCKED))
     RETURNING id, asked_at AS "askedAt"`,
    afterSeconds,
    limit,
  );
}

/** Leaves out a proof that was erased. */
export function loadRecords(db: RawSql, ids: readonly string[]): Promise<StoredRecord[]> {
  return db.$queryRawUnsafe(
    `SELECT * FROM (
       SELECT own.id, own.tenant_id AS "tenantId", kind::text, recorded_at AS "recordedAt",
         coalesce(own.record, proofs.record, itself.record) AS record,
         signer.record AS "driverKeyRecord",
         (SELECT delivery_order_id FROM sessions WHERE sessions.id = session_id) AS "deliveryOrderId"
       FROM unanchored_records AS own
         LEFT JOIN proofs USING (id)
         LEFT JOIN driver_keys AS itself USING (id)
         LEFT JOIN driver_keys AS signer ON signer.id = driver_key_id
       WHERE own.id = ANY ($1::uuid[])) AS found
     WHERE record IS NOT NULL ORDER BY id`,
    ids,
  );
}

export function forget(db: RawSql, ids: readonly string[]): Promise<number> {
  return db.$executeRawUnsafe('DELETE FROM unanchored_records WHERE id = ANY ($1::uuid[])', ids);
}

/** From now on these count as proofs with no receipt. */
export async function markUnanchored(db: RawSql, ids: readonly string[]): Promise<void> {
  await db.$executeRawUnsafe(
    'UPDATE unanchored_records SET backfilled = false WHERE backfilled AND id = ANY ($1::uuid[])',
    ids,
  );
}

/** Of these, the records that have not been announced again since the question was asked. */
export async function takeMissing(
  db: RawSql,
  ids: readonly string[],
  askedAt: string,
): Promise<string[]> {
  const rows = await db.$queryRawUnsafe<{ id: string }[]>(
    `UPDATE unanchored_records SET announced_at = now(), asked_at = now()
     WHERE id = ANY ($1::uuid[]) AND (announced_at IS NULL OR announced_at < $2::timestamptz)
     RETURNING id`,
    ids,
    askedAt,
  );
  return rows.map(({ id }) => id);
}

export async function ageOfOldestProofSeconds(db: RawSql): Promise<number> {
  const [row] = await db.$queryRawUnsafe<{ seconds: number | null }[]>(
    `SELECT extract(epoch FROM now() - min(recorded_at))::float8 AS seconds
     FROM unanchored_records WHERE kind = 'proof' AND NOT backfilled`,
  );
  return Math.max(0, row?.seconds ?? 0);
}
