import { DAY_MS, MINUTE_MS, newId, waitFor } from '@doorstep/kernel';
import type { Topic } from '@doorstep/messages';
import type { ITopicConfig, Kafka, Producer } from 'kafkajs';
import type { Logger } from 'pino';
import {
  type EventLog,
  type OutgoingRecord,
  type Subscriber,
  type Subscription,
} from '../event-log.js';
import { createClient, type KafkaConnection } from './client.js';
import { KafkaSubscription } from './kafka-subscription.js';
import { lagOn, lastOffsets, withAdmin } from './offsets.js';
import { asAddressed } from './partitioner.js';
import { encodeRequest, inRequests } from './requests.js';

export interface KafkaOptions extends KafkaConnection {
  /** Goes before every topic and group, so that several installations can share a cluster. */
  readonly prefix: string;
  readonly partitions: number;
  /** -1 takes the broker's default. */
  readonly replicationFactor: number;
}

const LEADERS_WAIT_MS = 5000;
/** Partitions that were added to a topic are used after this long, as by Kafka's own client. */
const RECOUNT_MS = 5 * MINUTE_MS;

/** The event log on Kafka. It creates each topic that is missing when it is first used. */
export class KafkaEventLog implements EventLog {
  private readonly kafka: Kafka;
  private readonly existing = new Map<string, { partitions: number; at: number }>();
  private producer: Promise<Producer> | undefined;

  constructor(
    private readonly options: KafkaOptions,
    private readonly topics: readonly Topic[],
    private readonly logger: Logger,
  ) {
    this.kafka = createClient(options, logger);
  }

  async publish(records: readonly OutgoingRecord[]): Promise<void> {
    const partitions = await this.ensureTopics(records.map((record) => record.topic));
    try {
      const producer = await (this.producer ??= this.connectProducer());
      for (const batch of inRequests(records)) {
        await producer.sendBatch({
          topicMessages: encodeRequest(batch, partitions, this.options.prefix),
          acks: -1,
        });
      }
    } catch (error) {
      // The cluster may come back with other leaders or more partitions, or without its topics.
      this.existing.clear();
      await this.close();
      throw error;
    }
  }

  /** kafkajs reads only as a member of a group, so a scan makes one and deletes it afterwards. */
  async scan(reader: Subscriber, stopping?: AbortSignal): Promise<void> {
    const { prefix } = this.options;
    await this.ensureTopics(reader.topics);
    const topics = reader.topics.map((topic) => prefix + topic);
    const unread = await withAdmin(this.kafka, (admin) => lastOffsets(admin, topics));
    if (unread.size === 0) return;
    const group = `${reader.group}.scan-${newId()}`;
    const subscription = this.subscribe({ ...reader, group }, (partition, offset) => {
      if (offset >= (unread.get(partition) ?? 0n)) unread.delete(partition);
    });
    try {
      await waitFor('the scan', () => unread.size === 0, { timeoutMs: Infinity, signal: stopping });
    } finally {
      await subscription.stop();
      // The broker forgets an unused group by itself within days.
      await withAdmin(this.kafka, (admin) => admin.deleteGroups([prefix + group])).catch(() => []);
    }
  }

  async lag(group: string, topics: readonly string[]): Promise<Map<string, number>> {
    const { prefix } = this.options;
    const lags = new Map<string, number>();
    if (topics.length === 0) return lags;
    await withAdmin(this.kafka, async (admin) => {
      for (const topic of topics)
        lags.set(topic, await lagOn(admin, prefix + group, prefix + topic));
    });
    return lags;
  }

  subscribe(
    subscriber: Subscriber,
    onRead?: (partition: string, offset: bigint) => void,
  ): Subscription {
    return new KafkaSubscription(subscriber, {
      onRead,
      kafka: this.kafka,
      prefix: this.options.prefix,
      logger: this.logger,
      prepare: () => {
        this.existing.clear();
        return this.ensureTopics(subscriber.topics);
      },
    });
  }

  async close(): Promise<void> {
    const closing = this.producer;
    this.producer = undefined;
    await closing?.then((producer) => producer.disconnect()).catch(() => undefined);
  }

  private async connectProducer(): Promise<Producer> {
    const producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: asAddressed,
    });
    await producer.connect();
    return producer;
  }

  /** Gives the number of partitions of each. */
  private async ensureTopics(names: readonly string[]): Promise<Map<string, number>> {
    const partitions = new Map<string, number>();
    const unsure = [...new Set(names)].filter((name) => {
      const seen = this.existing.get(name);
      if (seen) partitions.set(name, seen.partitions);
      return !seen || Date.now() - seen.at > RECOUNT_MS;
    });
    if (unsure.length === 0) return partitions;
    await withAdmin(this.kafka, async (admin) => {
      const present = new Set(await admin.listTopics());
      const topics = unsure
        .map((name) => this.configOf(name))
        .filter(({ topic }) => !present.has(topic));
      // kafkajs's own wait for leaders gives up on the first answer of a KRaft broker.
      if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false });
      for (const name of unsure) {
        const offsets = (): Promise<unknown[]> =>
          admin.fetchTopicOffsets(this.options.prefix + name);
        const { length } = await waitFor(`the leaders of ${name}`, offsets, {
          timeoutMs: LEADERS_WAIT_MS,
        });
        this.existing.set(name, { partitions: length, at: Date.now() });
        partitions.set(name, length);
      }
    });
    return partitions;
  }

  private configOf(name: string): ITopicConfig {
    const retention = this.topics.find((topic) => topic.name === name)?.retention;
    if (!retention) throw new Error(`The topic ${name} is not in the topology`);
    return {
      topic: this.options.prefix + name,
      numPartitions: this.options.partitions,
      replicationFactor: this.options.replicationFactor,
      configEntries: Object.entries(keeping(retention)).map(([name, value]) => ({ name, value })),
    };
  }
}

function keeping(retention: Topic['retention']): Record<string, string> {
  if (retention === 'compacted') return { 'cleanup.policy': 'compact' };
  if (retention !== 'forever') return { 'retention.ms': String(retention.days * DAY_MS) };
  return { 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' };
}
