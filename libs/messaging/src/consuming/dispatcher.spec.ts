import { newId, Refused } from '@doorstep/kernel';
import { anyEventOn, TOPICS } from '@doorstep/messages';
import { pino } from 'pino';
import { Dispatcher } from './dispatcher.js';

const topic = TOPICS.proximity;

/** Hands over each list as the batch of one partition, all at once. */
async function dispatch(...partitions) {
  const [batches, parked] = [[], []];
  const deadLetters = { park: async ({ partition, key }) => parked.push([partition, key]) };
  const dispatcher = new Dispatcher(deadLetters, pino({ level: 'silent' }));
  dispatcher.add({
    events: [anyEventOn(topic)],
    takes: 'batch',
    async handle(events) {
      const ids = Array.from(events, ({ id }) => id);
      if (ids.includes('bad')) throw new Refused('no');
      batches.push(ids);
    },
  });
  const about = { event_type: 'a.b', tenant_id: newId(), occurred_at: new Date(), payload: {} };
  const recordsOf = (ids, partition) =>
    ids.map((key, at) => {
      const value = Buffer.from(JSON.stringify({ ...about, event_id: key }));
      return { topic: topic.name, partition, offset: BigInt(at), key, value };
    });
  const { signal } = new AbortController();
  await Promise.all(partitions.map(recordsOf).map((each) => dispatcher.handle(each, signal)));
  return { batches, parked };
}

test("small batches of several partitions are handled as one, each in its partition's order", async () => {
  expect(await dispatch(['a1', 'a2'], ['b1', 'b2'])).toEqual({
    batches: [['a1', 'a2', 'b1', 'b2']],
    parked: [],
  });
});

test('a bad message is parked under its own partition, and takes no other with it', async () => {
  const { batches, parked } = await dispatch(['a1'], ['bad', 'b2'], ['c1']);
  expect([batches.flat(), parked]).toEqual([['a1', 'b2', 'c1'], [[1, 'bad']]]);
});

test('a handler is never handed more than a thousand events, however many were gathered', async () => {
  const partition = (name) => Array.from({ length: 200 }, (_, at) => `${name}${at}`);
  const { batches } = await dispatch(...[...'abcdef'].map(partition));
  expect(batches.map(({ length }) => length)).toEqual([1000, 200]);
});

test('a message that cannot be read is parked, and those around it are handled', async () => {
  expect(await dispatch(['a1', ' ', 'a3'])).toEqual({
    batches: [['a1', 'a3']],
    parked: [[0, ' ']],
  });
});
