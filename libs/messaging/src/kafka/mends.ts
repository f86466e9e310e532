// kafkajs is unmaintained, so what is wrong with its last version is mended here.
import { createRequire } from 'node:module';
import { encodeRecordBatch, type PlainRecord } from './record-batch.js';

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

interface Production {
  readonly acks: number;
  readonly timeout: number;
  readonly topicData: readonly {
    readonly topic: string;
    readonly partitions: readonly { partition: number; messages: readonly PlainRecord[] }[];
  }[];
}

interface ProduceApi {
  protocol: (which: { version: number }) => (sent: Production) => { request: object };
}

/** Versions 3 to 7 of the request share this body. kafkajs knows no later one. */
const FIRST_WITH_RECORD_BATCHES = 3;

/**
 * It allocates several buffers for each record that it sends, which costs more than all the rest of
 * publishing. This writes the same bytes, for the plain records that `KafkaEventLog` sends.
 */
export function encodeBatchesInOnePass(): void {
  const Encoder = require('kafkajs/src/protocol/encoder') as new () => Encoder;
  const produce = require('kafkajs/src/protocol/requests/produce') as ProduceApi;
  const original = produce.protocol;

  const encode = ({ acks, timeout, topicData }: Production): Encoder => {
    const body = new Encoder().writeString(null).writeInt16(acks).writeInt32(timeout);
    body.writeInt32(topicData.length);
    for (const { topic, partitions } of topicData) {
      body.writeString(topic).writeInt32(partitions.length);
      for (const { partition, messages } of partitions) {
        body.writeInt32(partition).writeBytes(encodeRecordBatch(messages, Date.now()));
      }
    }
    return body;
  };
  produce.protocol = (which) => (sent) => {
    const exchange = original(which)(sent);
    if (which.version < FIRST_WITH_RECORD_BATCHES) return exchange;
    return { ...exchange, request: { ...exchange.request, encode: () => encode(sent) } };
  };
}
