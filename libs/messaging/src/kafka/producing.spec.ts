import { createRequire } from 'node:module';
import { jest } from '@jest/globals';
import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { encodeBatchesInOnePass } from './mends.js';
import { byKey } from './partitioner.js';

const require = createRequire(import.meta.url);
const anyText = fc.string({ unit: 'grapheme', maxLength: 70, size: 'max' });

test("a key lands where kafkajs's copy of the Java partitioner puts it", () => {
  const [ours, theirs] = [byKey(), kafkajs.Partitioners.DefaultPartitioner()];
  const same = fc.property(anyText, fc.integer({ min: 1, max: 1000 }), (key, count) => {
    const partitionMetadata = Array.from({ length: count }, (_, partitionId) => ({ partitionId }));
    const sent = { topic: 't', partitionMetadata, message: { key } };
    expect(ours(sent)).toBe(theirs(sent));
  });
  fc.assert(same, { seed: 1, numRuns: 500 });
});

test('a produce request has the very bytes that kafkajs would write', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(1_800_000_000_000);
  const theirs = require('kafkajs/src/protocol/requests/produce/v7/request');
  encodeBatchesInOnePass();
  const ours = require('kafkajs/src/protocol/requests/produce').protocol({ version: 7 });

  // Lengths on both sides of where a varint grows by a byte.
  const edges = fc.constantFrom(0, 63, 64, 8191, 8192).map((size) => Buffer.alloc(size, 7));
  const record = fc.record({ key: anyText, value: fc.oneof(anyText, edges) });
  const messages = fc.array(record, { minLength: 1, maxLength: 80, size: 'max' });
  const partitions = fc.array(fc.record({ partition: fc.nat(50), messages }), { maxLength: 2 });
  const topics = fc.array(fc.record({ topic: fc.string(), partitions }), { maxLength: 2 });
  const same = fc.asyncProperty(topics, async (topicData) => {
    const sent = { acks: -1, timeout: 30_000, topicData };
    const [a, b] = [await ours(sent).request.encode(), await theirs(sent).encode()];
    expect(a.buffer.toString('hex')).toBe(b.buffer.toString('hex'));
  });
  await fc.assert(same, { seed: 1, numRuns: 40 });
});
