import type pg from 'pg';
import { startHeartbeat } from './heartbeat.js';
import { withConnection } from './pool.js';

/** Takes a lock that lasts until it is released or the connection ends. */
export async function tryLock(client: pg.ClientBase, name: string): Promise<boolean> {
  const { rows } = await client.query<{ held: boolean }>({
    name: 'try-lock',
    text: 'SELECT pg_try_advisory_lock(hashtextextended($1, 0)) AS held',
    values: [name],
  });
  return rows[0]?.held === true;
}

export const BUSY = Symbol('another replica holds the lock');

/**
 * Runs `work` unless another replica is running it. No transaction stays open meanwhile. A replica
 * that goes silent loses the lock, and `lost` aborts when it finds that out. Another may have begun
 * by then, so a step that is under way must be safe beside that one's.
 */
export function exclusively<T>(
  pool: pg.Pool,
  name: string,
  work: (client: pg.PoolClient, lost: AbortSignal) => Promise<T>,
): Promise<T | typeof BUSY> {
  return withConnection(pool, async (client) => {
    if (!(await tryLock(client, name))) return BUSY;
    const heartbeat = startHeartbeat(client);
    const result = await work(client, heartbeat.lost).finally(() => heartbeat.stop());
    await client.query({
      name: 'unlock',
      text: 'SELECT pg_advisory_unlock(hashtextextended($1, 0))',
      values: [name],
    });
    return result;
  });
}
