import { MAX_RECORD_BYTES, type OutgoingRecord } from '../event-log.js';
import type { Encoded } from './mends.js';
import { partitionOf } from './partitioner.js';
import { encodeRecordBatch, mostBytesOf } from './record-batch.js';

/** The broker's size limit applies to all that one request holds for a partition. */
export function* inRequests(records: readonly OutgoingRecord[]): Generator<OutgoingRecord[]> {
  let request: OutgoingRecord[] = [];
  let bytes = 0;
  for (const record of records) {
    const size = mostBytesOf(record);
    if (request.length > 0 && bytes + size > MAX_RECORD_BYTES) {
      yield request;
      [request, bytes] = [[], 0];
    }
    request.push(record);
    bytes += size;
  }
  if (request.length > 0) yield request;
}

/** One record batch for each partition that gets anything, in the records' order. */
export function encodeRequest(
  records: readonly OutgoingRecord[],
  partitionsByTopic: ReadonlyMap<string, number>,
  prefix: string,
): { topic: string; messages: Encoded[] }[] {
  return [...partitionsByTopic].flatMap(([topic, partitions]) => {
    const ofTopic = records.filter((record) => record.topic === topic);
    const shares = Map.groupBy(ofTopic, ({ key }) => partitionOf(key, partitions));
    const messages = [...shares].map(([partition, share]) => {
      return { partition, value: encodeRecordBatch(share, Date.now()) };
    });
    return messages.length > 0 ? { topic: prefix + topic, messages } : [];
  });
}
