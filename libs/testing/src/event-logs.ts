import { randomHex } from '@doorstep/kernel';
import { type Topic, TOPICS } from '@doorstep/messages';
import { type EventLog, KafkaEventLog, PostgresEventLog } from '@doorstep/messaging';
import { type Logger, pino } from 'pino';
import { createDatabase } from './databases.js';

/** Set TEST_LOG_LEVEL to see what the code under test logs. */
export const testLogger: Logger = pino({ level: process.env.TEST_LOG_LEVEL ?? 'silent' });

export type EventLogKind = 'embedded' | 'kafka';

/** For `describe.each`. If Kafka is missing, `npm test` says so. */
export const EVENT_LOG_KINDS: readonly EventLogKind[] = process.env.TEST_KAFKA_BROKERS
  ? ['embedded', 'kafka']
  : ['embedded'];

export interface TestEventLog {
  /** The settings that point a service at this log. */
  readonly settings: Record<string, string>;
  /** Opens one more connection to it, as another replica would. */
  open(topics?: readonly Topic[]): Promise<EventLog>;
}

/** An event log that no other test sees. `address` is a database or brokers of the test's own. */
export async function createEventLog(kind: EventLogKind, address?: string): Promise<TestEventLog> {
  const everyTopic = Object.values(TOPICS);
  if (kind === 'embedded') {
    const url = address ?? (await createDatabase());
    return {
      settings: { EVENT_LOG_URL: url },
      open: (topics = everyTopic) => PostgresEventLog.open(url, topics, testLogger),
    };
  }
  const brokers = address ?? process.env.TEST_KAFKA_BROKERS ?? '';
  const prefix = `test-${randomHex(4)}.`;
  const cluster = { clientId: 'test', brokers: brokers.split(','), prefix };
  const options = { ...cluster, partitions: 5, replicationFactor: -1 };
  return {
    settings: { KAFKA_BROKERS: brokers, KAFKA_PREFIX: prefix },
    open: (topics = everyTopic) => Promise.resolve(new KafkaEventLog(options, topics, testLogger)),
  };
}
