import { HOUR_MS } from '@doorstep/kernel';
import type { Topic } from '@doorstep/messages';
import type pg from 'pg';
import type { Logger } from 'pino';
import { exclusively } from '../database/locks.js';
import { migrate } from '../database/migrate.js';
import { openPool } from '../database/pool.js';
import {
  type EventLog,
  type OutgoingRecord,
  type Subscriber,
  type Subscription,
} from '../event-log.js';
import { Loop } from '../loop.js';
import { CHANNEL, readRecords, TableSubscription } from './table-subscription.js';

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
    const folder = new URL('../../migrations/event-log', import.meta.url);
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

  async scan(
    reader: Subscriber,
    stopping: AbortSignal = new AbortController().signal,
  ): Promise<void> {
    const { rows } = await this.pool.query<{ name: string; next_offset: string }>(
      'SELECT name, next_offset FROM event_log.topics WHERE name = ANY ($1)',
      [reader.topics],
    );
    for (const { name, next_offset } of rows) {
      for (let position = 0n; position < BigInt(next_offset);) {
        stopping.throwIfAborted();
        const records = await readRecords(this.pool, name, position);
        const last = records.at(-1);
        if (!last) break;
        await reader.handle(records, stopping);
        position = last.offset + 1n;
      }
    }
  }

  async lag(group: string, topics: readonly string[]): Promise<Map<string, number>> {
    const { rows } = await this.pool.query<{ topic: string; lag: string }>(
      `SELECT topic, greatest(0, topics.next_offset - positions.next_offset) AS lag
       FROM event_log.positions LEFT JOIN event_log.topics ON name = topic
       WHERE consumer_group = $1 AND topic = ANY ($2)`,
      [group, topics],
    );
    return new Map(rows.map(({ topic, lag }) => [topic, Number(lag)]));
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
      } else if (retention !== 'forever') {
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
