import { pause } from '@doorstep/kernel';
import type pg from 'pg';
import type { Logger } from 'pino';
import { BUSY, exclusively } from '../database/locks.js';
import type { EventLog } from '../event-log.js';
import { Loop } from '../loop.js';
import { recordsIn, type StoredRow } from './outbox.js';
import { throttledWhenBusy } from './throttling.js';

const BATCH_ROWS = 500;
/** With the row that crosses it, about what one request to Kafka holds. */
const BATCH_BYTES = 600_000;
const BUSY_RETRY_MS = 25;
/** Under steady writes, a round for every row or two would cost as much as the writes do. */
const GATHER_MS = 20;
/** A commit wakes the relay. The timer only finds what a replica left behind when it died. */
const SWEEP_MS = 5000;
const FLUSH_MS = 3000;

/**
 * Publishes the outbox, at least once and oldest first. It deletes what it has published and keeps
 * no cursor, because ids are drawn before commit and a lower one can appear after a higher one.
 */
export class Relay {
  /** Call it after each commit that has events. */
  readonly wake: () => void = throttledWhenBusy(() => this.loop.wake());
  private readonly loop: Loop;

  constructor(
    private readonly pool: pg.Pool,
    private readonly log: EventLog,
    private readonly logger: Logger,
  ) {
    const run = (stopping: AbortSignal): Promise<number> => this.run(stopping);
    this.loop = new Loop({ name: 'relay', everyMs: SWEEP_MS, logger, run });
  }

  /** Why the last round failed, or null if it did not. */
  get problem(): string | null {
    return this.loop.problem;
  }

  /** It publishes this replica's last commits first, which would wait for another's sweep. */
  async stop(): Promise<void> {
    await this.loop.stop();
    if (this.problem !== null) return;
    await this.flush().catch((err: unknown) => this.logger.warn({ err }, 'events wait'));
  }

  private async run(stopping: AbortSignal): Promise<number> {
    const published = await this.takeTurn();
    if (published === BUSY) return BUSY_RETRY_MS;
    if (published === 'some') return 0;
    if (published === 'all') await pause(GATHER_MS, stopping);
    return SWEEP_MS;
  }

  private async flush(): Promise<void> {
    for (const deadline = Date.now() + FLUSH_MS; Date.now() < deadline;) {
      const published = await this.takeTurn();
      if (published === BUSY) await pause(BUSY_RETRY_MS);
      else if (published !== 'some') return;
    }
  }

  /** Two replicas publishing at once could swap two events of one key. */
  private takeTurn(): Promise<Published | typeof BUSY> {
    return exclusively(this.pool, 'relay', (client, lost) => publishBatch(client, this.log, lost));
  }
}

type Published = 'nothing' | 'some' | 'all';

async function publishBatch(
  client: pg.PoolClient,
  log: EventLog,
  lockLost: AbortSignal,
): Promise<Published> {
  const { rows } = await client.query<StoredRow & { id: string; bytes: string }>({
    name: 'outbox-read',
    text: `SELECT id, lines, packed, bytes FROM (
             SELECT *, sum(size) OVER (ORDER BY id) AS bytes FROM (
               SELECT id, lines, packed, coalesce(unpacked_bytes, octet_length(lines)) AS size
               FROM messaging.outbox ORDER BY id LIMIT ${BATCH_ROWS}) AS oldest
           ) AS counted WHERE bytes - size < ${BATCH_BYTES} ORDER BY id`,
  });
  if (rows.length === 0) return 'nothing';
  await log.publish(rows.flatMap(recordsIn), lockLost);
  // Not prepared: a plan made while the table was empty would scan all of a backlog.
  await client.query('DELETE FROM messaging.outbox WHERE id = ANY ($1::bigint[])', [
    rows.map((row) => row.id),
  ]);
  return rows.length === BATCH_ROWS || Number(rows.at(-1)?.bytes) >= BATCH_BYTES ? 'some' : 'all';
}
