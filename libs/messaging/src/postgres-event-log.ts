import { HOUR_MS } from '@doorstep/kernel';
import type { Topic } from '@doorstep/messages';
import type pg from 'pg';
import type { Logger } from 'pino';
import { exclusively, tryLock } from './database/locks.js';
import { migrate } from './database/migrate.js';
import { openPool } from './database/pool.js';
import {
  type EventLog,
  MAX_BATCH_RECORDS,
  type OutgoingRecord,
  type Subscriber,
  type Subscription,
} from './event-log.js';
import { Loop } from './loop.js';

const CHANNEL = 'event_log';
const STANDBY_MS = 1000;
/** Notifications wake a subscriber. The timer only notices a connection that died silently. */
const POLL_MS = 10_000;

const PUBLISH = `
  WITH incoming AS (
    SELECT * FROM unnest($1::text[], $2::text[], $3::bytea[])
      WITH ORDINALITY AS incoming (topic, key, value, position)
  ), heads AS (
    INSERT INTO event_log.topics (name, next_offset)
    SELECT topic, count(*) FROM incoming GROUP BY topic ORDER BY topic
    ON CONFLICT (name) DO UPDATE SET next_offset = topics.next_offset + excluded.next_offset
    RETURNING name, next_offset
  ), stored AS (
    INSERT INTO event_log.records (topic, "offset", key, value)
    SELECT topic, next_offset - row_number() OVER (PARTITION BY topic ORDER BY position DESC),
      key, value
    FROM incoming JOIN heads ON name = topic
  )
  SELECT pg_notify('${CHANNEL}', name) FROM heads`;

/** The event log as a table. A topic has one partition, and a group one active member. */
export class PostgresEventLog implements EventLog {
  private readonly pruning: Loop;

  private constructor(
    private readonly pool: pg.Pool,
    private readonly topics: readonly Topic[],
    private readonly logger: Logger,
  ) {
    const run = (): Promise<unknown> => exclusively(pool, 'prune', () => this.prune());
    this.pruning = new Loop({ name: 'prune-event-log', everyMs: HOUR_MS, logger, run });
  }

  static async open(
    url: string,
    topics: readonly Topic[],
    logger: Logger,
  ): Promise<PostgresEventLog> {
    const pool = openPool(url);
    const folder = new URL('../migrations/event-log', import.meta.url);
    await migrate(pool, { schema: 'event_log', folder });
    return new PostgresEventLog(pool, topics, logger);
  }

  async publish(records: readonly OutgoingRecord[]): Promise<void> {
    await this.pool.query({
      name: 'publish',
      text: PUBLISH,
      values: [
        records.map((record) => record.topic),
        records.map((record) => record.key),
        records.map((record) => Buffer.from(record.value)),
      ],
    });
  }

  subscribe(subscriber: Subscriber): Subscription {
    return new TableSubscription(this.pool, subscriber, this.logger);
  }

  /** Applies each topic's retention. Unlike Kafka, it keeps what a group has yet to read. */
  async prune(): Promise<void> {
    for (const { name, retention } of this.topics) {
      if (retention === 'compacted') {
        await this.pool.query(
          `DELETE FROM event_log.records WHERE topic = $1 AND "offset" NOT IN (
             SELECT max("offset") FROM event_log.records WHERE topic = $1 GROUP BY key)`,
          [name],
        );
      } else {
        await this.pool.query(
          `DELETE FROM event_log.records
           WHERE topic = $1 AND published_at < now() - make_interval(days => $2)
             AND "offset" < ALL (SELECT next_offset FROM event_log.positions WHERE topic = $1)`,
          [name, retention.days],
        );
      }
    }
  }

  async close(): Promise<void> {
    await this.pruning.stop();
    await this.pool.end();
  }
}

class TableSubscription implements Subscription {
  private client: pg.PoolClient | undefined;
  /** The next offset of each topic. Empty while another member of the group is the active one. */
  private readonly positions = new Map<string, string>();
  private readonly loop: Loop;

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

  async stop(): Promise<void> {
    await this.loop.stop();
    this.disconnect();
  }

  private async poll(stopping: AbortSignal): Promise<number> {
    const client = (this.client ??= await this.connect());
    if (this.positions.size === 0 && !(await this.takeOver(client))) return STANDBY_MS;

    let more = false;
    for (const [topic, position] of this.positions) {
      const { rows } = await client.query<{ offset: string; key: string; value: Buffer }>({
        name: 'read',
        text: `SELECT "offset", key, value FROM event_log.records
               WHERE topic = $1 AND "offset" >= $2 ORDER BY "offset" LIMIT ${MAX_BATCH_RECORDS}`,
        values: [topic, position],
      });
      const records = rows.map((row) => ({
        ...row,
        topic,
        partition: 0,
        offset: BigInt(row.offset),
      }));
      const last = records.at(-1);
      if (!last) continue;
      await this.subscriber.handle(records, stopping);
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
    client.on('error', () => this.loop.wake());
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
    // Closing the connection frees the group's lock and ends the listening.
    this.client?.release(true);
    this.client = undefined;
    this.positions.clear();
  }
}
