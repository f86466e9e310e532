import { backoffMs, pause } from '@doorstep/kernel';
import kafkajs, { type Kafka, type Producer } from 'kafkajs';
import { MAX_RECORD_BYTES, type OutgoingRecord } from '../event-log.js';
import type { KafkaTopics } from './kafka-topics.js';

/** Enough to outlast a change of leader. The relay waits out anything longer. */
const MAX_TRIES = 4;
/** The most that Kafka's format adds to a record. */
const RECORD_OVERHEAD_BYTES = 23;

/** Sends records until all in-sync replicas hold every one. A retry can write some of them twice. */
export class KafkaPublisher {
  private producer: Promise<Producer> | undefined;

  constructor(
    private readonly kafka: Kafka,
    private readonly topics: KafkaTopics,
    private readonly prefix: string,
  ) {}

  async publish(records: readonly OutgoingRecord[], stopping?: AbortSignal): Promise<void> {
    for (const request of inRequests(records)) {
      for (let tries = 1; ; tries++) {
        try {
          await this.send(request, stopping);
          break;
        } catch (error) {
          // The cluster may come back with other leaders, or without its topics.
          this.topics.forget();
          await this.disconnect();
          if (tries === MAX_TRIES || stopping?.aborted) throw error;
          await pause(backoffMs(tries), stopping);
        }
      }
    }
  }

  async disconnect(): Promise<void> {
    const closing = this.producer;
    this.producer = undefined;
    await closing?.then((producer) => producer.disconnect()).catch(() => undefined);
  }

  private async send(records: readonly OutgoingRecord[], stopping?: AbortSignal): Promise<void> {
    const byTopic = Map.groupBy(records, (record) => record.topic);
    await this.topics.ensure([...byTopic.keys()]);
    const producer = await (this.producer ??= this.connect());
    const topicMessages = [...byTopic].map(([topic, own]) => ({
      topic: this.prefix + topic,
      messages: own.map(({ key, value }) => ({ key, value })),
    }));
    stopping?.throwIfAborted();
    await producer.sendBatch({ topicMessages, acks: -1 });
  }

  private async connect(): Promise<Producer> {
    const producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      // kafkajs's own retry skips a broker that has answered, even if a partition has since moved to
      // it. That partition's records are then never sent, and the call succeeds.
      retry: { retries: 0 },
    });
    await producer.connect();
    return producer;
  }
}

/** The broker's size limit applies to all that one request holds for a partition. */
function* inRequests(records: readonly OutgoingRecord[]): Generator<OutgoingRecord[]> {
  let request: OutgoingRecord[] = [];
  let bytes = 0;
  for (const record of records) {
    const size =
      Buffer.byteLength(record.key) + Buffer.byteLength(record.value) + RECORD_OVERHEAD_BYTES;
    if (request.length > 0 && bytes + size > MAX_RECORD_BYTES) {
      yield request;
      [request, bytes] = [[], 0];
    }
    request.push(record);
    bytes += size;
  }
  if (request.length > 0) yield request;
}
