import type { Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import { batched } from '../batching.js';
import { ConsumerHealth } from '../consuming/consumer-health.js';
import { MAX_BATCH_RECORDS, type Subscriber, type Subscription } from '../event-log.js';
import { Loop } from '../loop.js';

const HEARTBEAT_MS = 1000;
/** How long the partitions of a killed replica stay without a consumer. */
const SESSION_TIMEOUT_MS = 10_000;
/** As many as a topic has by default, so that the dispatcher can gather all of their batches. */
const PARTITIONS_AT_ONCE = 5;

interface SubscriptionOptions {
  readonly kafka: Kafka;
  readonly prefix: string;
  readonly logger: Logger;
  readonly prepare: () => Promise<unknown>;
  /** Told how far each partition has been read, including offsets that hold no message. */
  readonly onRead?: (partition: string, offset: bigint) => void;
}

/** A member of a consumer group. After any crash it starts over with a new kafkajs consumer. */
export class KafkaSubscription implements Subscription {
  connected = false;
  private readonly loop: Loop;
  private readonly health = new ConsumerHealth();
  /** One request for the batches that end together. kafkajs would send one for each. */
  private readonly commit = batched(async (handled: readonly EachBatchPayload[]) => {
    const last = handled.at(-1);
    // After a failure kafkajs finds the offsets uncommitted, tries itself, and deals with the cause.
    await last?.commitOffsetsIfNecessary(last.uncommittedOffsets()).catch(() => undefined);
    return [];
  });

  constructor(
    private readonly subscriber: Subscriber,
    private readonly options: SubscriptionOptions,
  ) {
    const { logger } = options;
    this.loop = new Loop({
      name: 'consumer',
      everyMs: 0,
      logger,
      run: (stop) => this.consume(stop),
    });
  }

  get isDead(): boolean {
    return this.health.isDead();
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  /** Consumes until it is stopped, or rejects with what crashed the consumer. */
  private async consume(stopping: AbortSignal): Promise<void> {
    const { kafka, prefix, prepare, onRead } = this.options;
    await prepare().catch((error: unknown) => {
      this.health.logIsUnreachable();
      throw error;
    });
    const consumer = kafka.consumer({
      groupId: prefix + this.subscriber.group,
      allowAutoTopicCreation: false,
      sessionTimeout: SESSION_TIMEOUT_MS,
      heartbeatInterval: HEARTBEAT_MS,
      maxWaitTimeInMs: HEARTBEAT_MS,
      retry: { retries: 3, initialRetryTime: 100, restartOnFailure: () => Promise.resolve(false) },
    });
    const crashed = new AbortController();
    const ended = AbortSignal.any([stopping, crashed.signal]);
    consumer.on(consumer.events.CRASH, ({ payload }) => crashed.abort(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, () => (this.connected = true));
    consumer.on(
      consumer.events.END_BATCH_PROCESS,
      ({ payload: { topic, partition, lastOffset } }) => {
        if (!ended.aborted) onRead?.(`${topic}/${partition}`, BigInt(lastOffset));
      },
    );
    try {
      await this.start(consumer, ended);
      if (!ended.aborted) await new Promise((resolve) => ended.addEventListener('abort', resolve));
      crashed.signal.throwIfAborted();
    } catch (error) {
      this.health.crashed();
      throw error;
    } finally {
      this.connected = false;
      await consumer.disconnect();
    }
  }

  private async start(consumer: Consumer, ended: AbortSignal): Promise<void> {
    const topics = this.subscriber.topics.map((topic) => this.options.prefix + topic);
    await consumer.connect();
    await consumer.subscribe({ topics, fromBeginning: true });
    await consumer.run({
      partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
      eachBatchAutoResolve: false,
      eachBatch: (payload) => this.handle(payload, ended),
    });
  }

  private async handle(payload: EachBatchPayload, ended: AbortSignal): Promise<void> {
    const { partition, messages } = payload.batch;
    const topic = payload.batch.topic.slice(this.options.prefix.length);
    // kafkajs sends no heartbeat while a handler runs, and a handler may be waiting out an outage.
    // A heartbeat that fails means that the partition may have passed to another member.
    const revoked = new AbortController();
    const beating = setInterval(() => {
      payload.heartbeat().catch((error: unknown) => revoked.abort(error));
    }, HEARTBEAT_MS);
    const stopping = AbortSignal.any([ended, revoked.signal]);
    try {
      for (let from = 0; from < messages.length; from += MAX_BATCH_RECORDS) {
        stopping.throwIfAborted();
        const slice = messages.slice(from, from + MAX_BATCH_RECORDS);
        // A record with no value only tells compaction to forget its key.
        const records = slice.flatMap(({ key, value, offset }) =>
          value ? { topic, partition, offset: BigInt(offset), key: String(key ?? ''), value } : [],
        );
        await this.subscriber.handle(records, stopping);
        for (const { offset } of slice.slice(-1)) payload.resolveOffset(offset);
      }
      // Also steps over the markers of another producer's transactions, which are not messages.
      payload.resolveOffset(payload.batch.lastOffset());
      await this.commit(payload);
    } catch (error) {
      if (!ended.aborted) throw error;
    } finally {
      clearInterval(beating);
    }
  }
}
