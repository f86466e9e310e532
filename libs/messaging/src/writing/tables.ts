import type pg from 'pg';
import type { Migrations } from '../database/migrate.js';

/** The outbox, inbox, idempotency and dead-letter tables in every service's database. */
export const MESSAGING_MIGRATIONS: Migrations = {
  schema: 'messaging',
  folder: new URL('../../migrations/service', import.meta.url),
};

/** Forgets what can no longer repeat. An inbox claim must outlast its topic's retention. */
export async function pruneClaims(pool: pg.Pool): Promise<void> {
  await pool.query(`
    DELETE FROM messaging.idempotency WHERE claimed_at < now() - interval '24 hours';
    DELETE FROM messaging.inbox WHERE claimed_at < now() - interval '14 days';
    DELETE FROM messaging.dead_letters WHERE replayed_at < now() - interval '14 days'`);
}
