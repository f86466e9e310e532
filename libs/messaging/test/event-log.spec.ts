import { createEventLog, EVENT_LOG_KINDS, testLogger, waitFor } from '@doorstep/testing';
import { MAX_BATCH_RECORDS, openPool } from '../src/index.js';
import { createClient } from '../src/kafka/client.js';
import { withAdmin } from '../src/kafka/offsets.js';

const topics = [
  { name: 'orders', retention: { days: 7 } },
  { name: 'menus', retention: 'compacted' },
];
const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, n) => ({
    topic: 'orders',
    key: `key-${n % 7}`,
    value: String(from + n),
  }));
const valuesOf = (records) => records.map((record) => Number(record.value));
const byKey = (records) =>
  Object.fromEntries([...Map.groupBy(records, (r) => r.key)].map(([k, rs]) => [k, valuesOf(rs)]));

let closers = [];
afterEach(async () => {
  for (const close of closers.reverse()) await close();
  closers = [];
});

async function open(shared) {
  const log = await shared.open(topics);
  closers.push(() => log.close());
  return log;
}

function listen(log, group, before = async () => {}) {
  const [heard, batches, offsets] = [[], [], new Map()];
  const subscription = log.subscribe({
    group,
    topics: ['orders'],
    async handle(records, stopping) {
      await before(records, stopping);
      for (const record of records) {
        // A producer that retries can write a record twice, at two offsets. That is allowed.
        const value = record.value.toString('latin1');
        if (!offsets.has(value)) offsets.set(value, record.offset);
        if (offsets.get(value) === record.offset) heard.push(record);
      }
      batches.push(records.length);
    },
  });
  closers.push(() => subscription.stop());
  const has = (count) => waitFor(`${count} records`, () => heard.length >= count);
  return { heard, batches, subscription, has };
}

describe.each(EVENT_LOG_KINDS)('the %s event log', (kind) => {
  test('each group gets everything from the start, in batches, in order for each key', async () => {
    const log = await open(await createEventLog(kind));
    const sent = numbered(2500);
    await log.publish([...sent, { topic: 'menus', key: 'other', value: 'other topic' }]);
    for (const group of [listen(log, 'first'), listen(log, 'second')]) {
      await group.has(2500);
      expect(byKey(group.heard)).toEqual(byKey(sent));
      expect(Math.max(...group.batches)).toBeGreaterThan(100);
      expect(Math.max(...group.batches)).toBeLessThanOrEqual(MAX_BATCH_RECORDS);
    }
  });

  test('a group goes on where it stopped', async () => {
    const log = await open(await createEventLog(kind));
    const before = listen(log, 'group');
    await log.publish(numbered(20));
    await before.has(20);
    await before.subscription.stop();

    await log.publish(numbered(20, 100));
    const after = listen(log, 'group');
    await after.has(20);
    expect(byKey(after.heard)).toEqual(byKey(numbered(20, 100)));
  });

  test("a scan reads all that is there and ends, and leaves the group's lag as it was", async () => {
    const log = await open(await createEventLog(kind));
    const group = listen(log, 'group');
    await log.publish(numbered(10));
    await group.has(10);
    await group.subscription.stop();
    await log.publish(numbered(1500, 10));

    const scanned = [];
    const handle = async (records) => void scanned.push(...records);
    await log.scan({ group: 'group', topics: ['orders', 'menus'], handle });
    expect(new Set(valuesOf(scanned))).toEqual(new Set(valuesOf(numbered(1510))));
    expect(await log.lag('group', ['orders'])).toEqual(new Map([['orders', 1500]]));
  });

  test('a batch whose handler fails comes again, and nothing overtakes it', async () => {
    const log = await open(await createEventLog(kind));
    const sent = numbered(5).map((record) => ({ ...record, key: 'one' }));
    await log.publish(sent.slice(0, 2));
    let failures = 0;
    const group = listen(log, 'group', async () => {
      if (failures++ === 0) await log.publish(sent.slice(2));
      if (failures <= 2) throw new Error('not now');
    });
    await group.has(5);
    expect(valuesOf(group.heard)).toEqual([0, 1, 2, 3, 4]);
  });

  test('a batch under way when its member stops passes to another member', async () => {
    const shared = await createEventLog(kind);
    const log = await open(shared);
    await log.publish(numbered(1));
    let isHolding = false;
    const leaver = listen(log, 'group', (_, stopping) => {
      isHolding = true;
      return new Promise((_, reject) => stopping.addEventListener('abort', reject));
    });
    await waitFor('the first member to take the batch', () => isHolding);
    await leaver.subscription.stop();
    const heir = listen(await open(shared), 'group');
    await heir.has(1);
    expect([valuesOf(leaver.heard), valuesOf(heir.heard)]).toEqual([[], [0]]);
  });

  test('racing publishers lose nothing, and two members of a group share the work', async () => {
    const shared = await createEventLog(kind);
    const logs = [await open(shared), await open(shared)];
    const members = logs.map((log) => listen(log, 'group'));
    await waitFor('both members', () => members.every((member) => member.subscription.connected));
    await Promise.all(
      Array.from({ length: 40 }, (_, n) => logs[n % 2].publish(numbered(5, n * 5))),
    );
    const heard = () => valuesOf(members.flatMap((member) => member.heard));
    await waitFor('all records', () => heard().length >= 200);
    expect(heard().sort((a, b) => a - b)).toEqual(valuesOf(numbered(200)));
  });

  test('bytes arrive as they were sent, even when one publish exceeds a broker batch', async () => {
    const log = await open(await createEventLog(kind));
    const values = [0, 1, 255].map((byte) => Buffer.alloc(800_000, byte));
    await log.publish(values.map((value) => ({ topic: 'orders', key: 'ключ', value })));
    const group = listen(log, 'group');
    await group.has(3);
    expect(group.heard.map(({ key, value }, at) => [key, values[at].equals(value)])).toEqual(
      Array(3).fill(['ключ', true]),
    );
  });
});

const onKafka = EVENT_LOG_KINDS.includes('kafka') ? test : test.skip;

onKafka(
  'nothing is lost when a topic gains partitions that the producer has not seen',
  async () => {
    const shared = await createEventLog('kafka');
    const log = await open(shared);
    await log.publish(numbered(1));
    const { KAFKA_BROKERS, KAFKA_PREFIX } = shared.settings;
    const kafka = createClient({ clientId: 'test', brokers: KAFKA_BROKERS.split(',') }, testLogger);
    await withAdmin(kafka, async (admin) => {
      const topic = `${KAFKA_PREFIX}orders`;
      await admin.createPartitions({ topicPartitions: [{ topic, count: 12 }] });
      await waitFor(
        'the partitions',
        async () => (await admin.fetchTopicOffsets(topic)).length === 12,
      );
    });
    const group = listen(log, 'group');
    await group.has(1);

    const sent = numbered(70, 1);
    await log.publish(sent);
    await group.has(71);
    expect(byKey(group.heard.slice(1))).toEqual(byKey(sent));
  },
);

test('the embedded log prunes what is old and read, and compacts by key', async () => {
  const shared = await createEventLog('embedded');
  const log = await open(shared);
  const pool = openPool(shared.settings.EVENT_LOG_URL);
  closers.push(() => pool.end());
  const group = listen(log, 'group');
  await log.publish(numbered(2));
  await group.has(2);
  await group.subscription.stop();
  const menus = ['a1', 'b1', 'a2'].map((value) => ({ topic: 'menus', key: value[0], value }));
  await log.publish([...numbered(1, 2), ...menus]);

  await pool.query("UPDATE event_log.records SET published_at = now() - interval '8 days'");
  await log.prune();
  const { rows } = await pool.query('SELECT value FROM event_log.records ORDER BY topic, "offset"');
  expect(rows.map((row) => String(row.value))).toEqual(['b1', 'a2', '2']);
});
