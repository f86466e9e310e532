import type { EventTransport } from '@doorstep/messaging';
import type pg from 'pg';
import type { Health } from '../health.js';
import type { Metrics } from './metrics.js';

/** What every service reports about the work that waits for it. */
export function watchPlatform(
  metrics: Metrics,
  parts: { pool: pg.Pool; transport: EventTransport; health: Health },
): void {
  const { pool, transport, health } = parts;
  const number = async (sql: string): Promise<number> =>
    Number((await pool.query<{ value: string }>(sql)).rows[0]?.value ?? 0);

  metrics.gauge('outbox_age_seconds', 'The age of the oldest event that is not yet published', {
    read: () =>
      number(`SELECT extract(epoch FROM now() - created_at) AS value
              FROM messaging.outbox ORDER BY id LIMIT 1`),
  });
  metrics.gauge('dead_letters', 'Messages that are parked and not yet replayed', {
    read: () =>
      number('SELECT count(*) AS value FROM messaging.dead_letters WHERE replayed_at IS NULL'),
  });
  metrics.gauge('consumer_lag_records', 'Records that the service has yet to handle', {
    labelNames: ['topic'],
    read: async () => [...(await transport.lag())].map(([topic, lag]) => [{ topic }, lag]),
  });
  metrics.gauge('health_check_failing', '1 for each health check that fails', {
    labelNames: ['check'],
    read: async () =>
      Object.entries((await health.report()).checks).map(([check, status]) => [
        { check },
        status === 'ok' ? 0 : 1,
      ]),
  });
}
