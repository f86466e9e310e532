import type pg from 'pg';
import type { Logger } from 'pino';
import { ConsumerHealth } from '../consuming/consumer-health.js';
import { type Heartbeat, startHeartbeat } from '../database/heartbeat.js';
import { tryLock } from '../database/locks.js';
import {
  type LoggedRecord,
  MAX_BATCH_RECORDS,
  type Subscriber,
  type Subscription,
} from '../event-log.js';
import { Loop } from '../loop.js';

export const CHANNEL = 'event_log';
const STANDBY_MS = 1000;
/** Notifications wake a subscriber, and so does the loss of its connection. */
const POLL_MS = 10_000;

export async function readRecords(
  db: pg.Pool | pg.PoolClient,
  topic: string,
  from: bigint,
): Promise<LoggedRecord[]> {
  const { rows } = await db.query<{ offset: string; key: string; value: Buffer }>({
    name: 'read',
    text: `SELECT "offset", key, value FROM event_log.records
           WHERE topic = $1 AND "offset" >= $2 ORDER BY "offset" LIMIT ${MAX_BATCH_RECORDS}`,
    values: [topic, from],
  });
  return rows.map((row) => ({ ...row, topic, partition: 0, offset: BigInt(row.offset) }));
}

export class TableSubscription implements Subscription {
  private client: pg.PoolClient | undefined;
  private heartbeat: Heartbeat | undefined;
  /** The next offset of each topic. Empty while another member of the group is the active one. */
  private readonly positions = new Map<string, string>();
  private readonly loop: Loop;
  private readonly health = new ConsumerHealth();

  constructor(
    private readonly pool: pg.Pool,
    private readonly subscriber: Subscriber,
    logger: Logger,
  ) {
    const run = (stopping: AbortSignal): Promise<number> =>
      this.poll(stopping).catch((error: unknown) => {
        this.disconnect();
        throw error;
      });
    this.loop = new Loop({ name: 'consumer', everyMs: POLL_MS, logger, run });
  }

  get connected(): boolean {
    return this.client !== undefined;
  }

  get isDead(): boolean {
    return this.health.isDead();
  }

  async stop(): Promise<void> {
    await this.loop.stop();
    this.disconnect();
  }

  private async poll(stopping: AbortSignal): Promise<number> {
    const client = (this.client ??= await this.connect());
    if (this.positions.size === 0 && !(await this.takeOver(client))) return STANDBY_MS;

    let more = false;
    for (const [topic, position] of this.positions) {
      const records = await readRecords(client, topic, BigInt(position));
      const last = records.at(-1);
      if (!last) continue;
      await this.subscriber.handle(records, stopping).catch((error: unknown) => {
        this.health.crashed();
        throw error;
      });
      this.positions.set(topic, String(last.offset + 1n));
      await client.query({
        name: 'advance',
        text: `UPDATE event_log.positions SET next_offset = $3
               WHERE consumer_group = $1 AND topic = $2`,
        values: [this.subscriber.group, topic, last.offset + 1n],
      });
      more ||= records.length === MAX_BATCH_RECORDS;
    }
    return more ? 0 : POLL_MS;
  }

  private async connect(): Promise<pg.PoolClient> {
    const client = await this.pool.connect();
    this.heartbeat = startHeartbeat(client);
    this.heartbeat.lost.addEventListener('abort', () => this.loop.wake());
    client.on('notification', ({ payload }) => {
      if (this.positions.has(payload ?? '')) this.loop.wake();
    });
    return client;
  }

  private async takeOver(client: pg.PoolClient): Promise<boolean> {
    const { group, topics } = this.subscriber;
    if (!(await tryLock(client, `group:${group}`))) return false;
    // A position lost in a crash only means that some records come again.
    await client.query(`SET synchronous_commit = off; LISTEN ${CHANNEL}`);
    const { rows } = await client.query<{ topic: string; next_offset: string }>(
      `INSERT INTO event_log.positions (consumer_group, topic) SELECT $1, unnest($2::text[])
       ON CONFLICT (consumer_group, topic) DO UPDATE SET next_offset = positions.next_offset
       RETURNING topic, next_offset`,
      [group, topics],
    );
    for (const row of rows) this.positions.set(row.topic, row.next_offset);
    return true;
  }

  private disconnect(): void {
    this.heartbeat?.stop();
    // Closing the connection frees the group's lock and ends the listening.
    this.client?.release(true);
    this.client = undefined;
    this.positions.clear();
  }
}
