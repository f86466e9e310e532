import { waitFor } from '@doorstep/kernel';
import { MESSAGING_MIGRATIONS, migrate, requireMigrated } from '@doorstep/messaging';
import type pg from 'pg';
import type { ServiceDefinition } from './definition.js';

const DATABASE_WAIT = { timeoutMs: 30_000, everyMs: 250, patienceMs: 10_000 };

export function ping(pool: pg.Pool): Promise<boolean> {
  return pool.query('SELECT 1').then(() => true);
}

/** Waits for the database, and then migrates it, or only checks that this has been done. */
export async function prepareDatabase(
  pool: pg.Pool,
  service: ServiceDefinition,
  step: 'migrate' | 'check',
): Promise<void> {
  await waitFor('the database', () => ping(pool), DATABASE_WAIT);
  const own = { schema: 'public', folder: new URL('migrations', service.prisma) };
  await (step === 'migrate' ? migrate : requireMigrated)(pool, MESSAGING_MIGRATIONS, own);
}
