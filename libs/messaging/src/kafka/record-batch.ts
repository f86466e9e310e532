// Kafka's record batch, magic 2: https://kafka.apache.org/documentation/#recordbatch
import { crc32c } from '@node-rs/crc32';

export interface PlainRecord {
  readonly key: string;
  readonly value: string | Buffer;
}

/** Where each field of the header starts. Those that are left out stay zero. */
const AT = {
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
  records: 61,
};
/** Attributes, the timestamp's delta and the count of headers are one zero byte each. */
const ZERO_BYTES = 3;
/** With a varint of five bytes for each of four numbers. */
const MOST_FRAMING_BYTES = ZERO_BYTES + 4 * 5;

/** A zigzag varint holds seven bits a byte, and spends one bit on the sign. */
const varintBytes = (number: number): number => Math.ceil((33 - Math.clz32(number)) / 7);

/** For a number that is not negative. Returns where it ends. */
function writeVarint(batch: Buffer, number: number, start: number): number {
  let [rest, at] = [number * 2, start];
  for (; rest > 0x7f; rest >>>= 7) batch[at++] = (rest & 0x7f) | 0x80;
  batch[at] = rest;
  return at + 1;
}

/** The most that a record adds to a batch. */
export function mostBytesOf({ key, value }: PlainRecord): number {
  return Buffer.byteLength(key) + Buffer.byteLength(value) + MOST_FRAMING_BYTES;
}

/** An uncompressed batch of records without headers, from a producer that is not idempotent. */
export function encodeRecordBatch(records: readonly PlainRecord[], timestamp: number): Buffer {
  const room = records.reduce((sum, record) => sum + mostBytesOf(record), AT.records);
  const space = Buffer.alloc(room);

  let at = AT.records;
  records.forEach(({ key, value }, index) => {
    const [keyBytes, valueBytes] = [Buffer.byteLength(key), Buffer.byteLength(value)];
    const framing = varintBytes(index) + varintBytes(keyBytes) + varintBytes(valueBytes);
    at = writeVarint(space, ZERO_BYTES + framing + keyBytes + valueBytes, at);
    at = writeVarint(space, keyBytes, writeVarint(space, index, at + 2));
    at = writeVarint(space, valueBytes, at + space.write(key, at));
    at += (typeof value === 'string' ? space.write(value, at) : value.copy(space, at)) + 1;
  });

  const batch = space.subarray(0, at);
  batch.writeInt32BE(at - AT.leaderEpoch, AT.length);
  batch.writeInt8(2, AT.magic);
  batch.writeInt32BE(records.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(timestamp), AT.firstTimestamp);
  batch.writeBigInt64BE(BigInt(timestamp), AT.maxTimestamp);
  batch.writeBigInt64BE(-1n, AT.producerId);
  batch.writeInt32BE(records.length, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}
