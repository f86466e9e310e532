import type pg from 'pg';
import type { Migrations } from '../database/migrate.js';
import { deleteInBatches } from '../database/pruning.js';

/** The outbox, inbox, idempotency and dead-letter tables in every service's database. */
export const MESSAGING_MIGRATIONS: Migrations = {
  schema: 'messaging',
  folder: new URL('../../migrations/service', import.meta.url),
};

/** An inbox claim must outlast its topic's retention. */
const EXPIRED = {
  'messaging.idempotency': "claimed_at < now() - interval '24 hours'",
  'messaging.inbox': "claimed_at < now() - interval '14 days'",
  'messaging.dead_letters': "replayed_at < now() - interval '14 days'",
};

/** Forgets what can no longer repeat. */
export async function pruneClaims(pool: pg.Pool, stopping?: AbortSignal): Promise<void> {
  for (const [table, isExpired] of Object.entries(EXPIRED)) {
    const sql = `DELETE FROM ${table}
      WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE ${isExpired} LIMIT $1))`;
    await deleteInBatches(
      async (limit) => ({ count: (await pool.query(sql, [limit])).rowCount ?? 0 }),
      stopping,
    );
  }
}
