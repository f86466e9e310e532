import { createRequire } from 'node:module';
import { jest } from '@jest/globals';
import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { sendEncodedBatches } from './mends.js';
import { partitionOf } from './partitioner.js';
import { encodeRecordBatch } from './record-batch.js';
import { encodeRequest } from './requests.js';

const require = createRequire(import.meta.url);
const anyText = fc.string({ unit: 'grapheme', maxLength: 70, size: 'max' });

test("a key lands where kafkajs's copy of the Java partitioner puts it", () => {
  const theirs = kafkajs.Partitioners.DefaultPartitioner();
  const same = fc.property(anyText, fc.integer({ min: 1, max: 1000 }), (key, count) => {
    const partitionMetadata = Array.from({ length: count }, (_, partitionId) => ({ partitionId }));
    const sent = { topic: 't', partitionMetadata, message: { key } };
    expect(partitionOf(key, count)).toBe(theirs(sent));
  });
  fc.assert(same, { seed: 1, numRuns: 500 });
});

test('a produce request has the very bytes that kafkajs would write', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(1_800_000_000_000);
  const theirs = require('kafkajs/src/protocol/requests/produce/v7/request');
  sendEncodedBatches();
  const ours = require('kafkajs/src/protocol/requests/produce').protocol({ version: 7 });

  // Lengths on both sides of where a varint grows by a byte.
  const edges = fc.constantFrom(0, 63, 64, 8191, 8192).map((size) => Buffer.alloc(size, 7));
  const record = fc.record({ key: anyText, value: fc.oneof(anyText, edges) });
  const messages = fc.array(record, { minLength: 1, maxLength: 80, size: 'max' });
  const partitions = fc.array(fc.record({ partition: fc.nat(50), messages }), { maxLength: 2 });
  const topics = fc.array(fc.record({ topic: fc.string(), partitions }), { maxLength: 2 });
  const same = fc.asyncProperty(topics, async (topicData) => {
    const sent = { acks: -1, timeout: 30_000, topicData };
    const encoded = topicData.map(({ topic, partitions }) => ({
      topic,
      partitions: partitions.map(({ partition, messages }) => {
        return { partition, messages: [{ value: encodeRecordBatch(messages, Date.now()) }] };
      }),
    }));
    const a = await ours({ ...sent, topicData: encoded }).request.encode();
    const b = await theirs(sent).encode();
    expect(a.buffer.toString('hex')).toBe(b.buffer.toString('hex'));
  });
  await fc.assert(same, { seed: 1, numRuns: 40 });
});

test("a request has one batch for each partition in use, with its key's records in order", () => {
  jest.spyOn(Date, 'now').mockReturnValue(1_800_000_000_000);
  const record = (topic, key, value) => ({ topic, key, value });
  const [a1, b, a2, other] = [
    record('t', 'a', '1'),
    record('t', 'b', '2'),
    record('t', 'a', '3'),
    record('u', 'a', '4'),
  ];
  const batch = (partition, ...records) => ({
    partition,
    value: encodeRecordBatch(records, Date.now()),
  });
  const partitions = new Map(Object.entries({ t: 7, u: 1, unused: 3 }));
  expect(encodeRequest([a1, b, other, a2], partitions, 'p.')).toEqual([
    { topic: 'p.t', messages: [batch(partitionOf('a', 7), a1, a2), batch(partitionOf('b', 7), b)] },
    { topic: 'p.u', messages: [batch(0, other)] },
  ]);
});
