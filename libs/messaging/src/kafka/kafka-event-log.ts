import { newId, waitFor } from '@doorstep/kernel';
import type { Topic } from '@doorstep/messages';
import type { Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import type { EventLog, OutgoingRecord, Subscriber, Subscription } from '../event-log.js';
import { createClient, type KafkaConnection } from './client.js';
import { KafkaPublisher } from './kafka-publisher.js';
import { KafkaSubscription } from './kafka-subscription.js';
import { KafkaTopics, type TopicOptions } from './kafka-topics.js';
import { lagOn, lastOffsets, withAdmin } from './offsets.js';

export type KafkaOptions = KafkaConnection & TopicOptions;

/** The event log on Kafka. It creates each topic that is missing when it is first used. */
export class KafkaEventLog implements EventLog {
  private readonly kafka: Kafka;
  private readonly topics: KafkaTopics;
  private readonly publisher: KafkaPublisher;

  constructor(
    private readonly options: KafkaOptions,
    topics: readonly Topic[],
    private readonly logger: Logger,
  ) {
    this.kafka = createClient(options, logger);
    this.topics = new KafkaTopics(this.kafka, options, topics);
    this.publisher = new KafkaPublisher(this.kafka, this.topics, options.prefix);
  }

  publish(records: readonly OutgoingRecord[], stopping?: AbortSignal): Promise<void> {
    return this.publisher.publish(records, stopping);
  }

  /** kafkajs reads only as a member of a group, so a scan makes one and deletes it afterwards. */
  async scan(reader: Subscriber, stopping?: AbortSignal): Promise<void> {
    const { prefix } = this.options;
    await this.topics.ensure(reader.topics);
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
        this.topics.forget();
        return this.topics.ensure(subscriber.topics);
      },
    });
  }

  close(): Promise<void> {
    return this.publisher.disconnect();
  }
}
