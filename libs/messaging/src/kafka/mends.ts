// kafkajs is unmaintained, so what is wrong with its last version is mended here.
import { createRequire } from 'node:module';
import type { Message } from 'kafkajs';

const require = createRequire(import.meta.url);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

/**
 * It re-arms this timer with a negative delay while nothing is pending, so an idle connection wakes
 * every millisecond. Queuing a request arms it anyway.
 */
export function quietIdleConnections(): void {
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}

interface Encoder {
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeString(value: string | null): Encoder;
  writeBytes(value: Buffer): Encoder;
}

/** All that a request holds for one partition, as a record batch. */
export interface Encoded extends Message {
  readonly partition: number;
  readonly value: Buffer;
}

interface Production {
  readonly acks: number;
  readonly timeout: number;
  readonly topicData: readonly {
    readonly topic: string;
    readonly partitions: readonly { partition: number; messages: readonly [Encoded] }[];
  }[];
}

interface ProduceApi {
  protocol: (which: { version: number }) => (sent: Production) => { request: object };
}

/** Room for the names and numbers around a request's batches. More is added if it is needed. */
const FRAMING_BYTES = 4096;

/**
 * It copies a list and allocates several buffers for each record that it sends, which costs more
 * than all the rest of publishing. After this, a producer takes one `Encoded` for each partition.
 */
export function sendEncodedBatches(): void {
  const Encoder = require('kafkajs/src/protocol/encoder') as new (bytes: number) => Encoder;
  const produce = require('kafkajs/src/protocol/requests/produce') as ProduceApi;
  const original = produce.protocol;

  // Versions 3 to 7 of the request share this body. kafkajs knows no later one, and brokers
  // before Kafka 0.11 only earlier ones.
  const encode = ({ acks, timeout, topicData }: Production): Encoder => {
    const all = topicData.flatMap(({ partitions }) => partitions);
    const bytes = all.reduce((sum, { messages }) => sum + messages[0].value.length, FRAMING_BYTES);
    const body = new Encoder(bytes).writeString(null).writeInt16(acks).writeInt32(timeout);
    body.writeInt32(topicData.length);
    for (const { topic, partitions } of topicData) {
      body.writeString(topic).writeInt32(partitions.length);
      for (const { partition, messages } of partitions) {
        body.writeInt32(partition).writeBytes(messages[0].value);
      }
    }
    return body;
  };
  produce.protocol = (which) => (sent) => {
    const exchange = original(which)(sent);
    return { ...exchange, request: { ...exchange.request, encode: () => encode(sent) } };
  };
}
