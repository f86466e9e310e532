import { createDatabase, testLogger, waitFor } from '@doorstep/testing';
import {
  MESSAGING_MIGRATIONS,
  migrate,
  openPool,
  Relay,
  systemOrigin,
  WritePath,
} from '../src/index.js';
import { Outbox } from '../src/writing/outbox.js';

let pool, relays;
beforeEach(async () => {
  pool = openPool(await createDatabase());
  // Replicas start together, so they migrate together.
  await Promise.all([1, 2, 3].map(() => migrate(pool, MESSAGING_MIGRATIONS)));
  relays = [];
});
afterEach(async () => {
  await Promise.all(relays.map((relay) => relay.stop()));
  await pool.end();
});

async function add(client, ...payloads) {
  const outbox = new Outbox();
  const fact = { topic: 't', key: 'k', type: 'noted', version: 1, occurredAt: new Date() };
  outbox.add(
    systemOrigin('test'),
    payloads.map((payload) => ({ ...fact, key: payload.key ?? 'k', payload })),
  );
  await outbox.save({ $executeRawUnsafe: (sql, ...values) => client.query(sql, values) });
}
const isDrained = async () => (await pool.query('SELECT FROM messaging.outbox')).rowCount === 0;

function relayInto(published, beforePublish = async () => {}) {
  const publish = async (records) => {
    await beforePublish();
    published.push(...records.map((record) => JSON.parse(record.value).payload));
  };
  relays.push(new Relay(pool, { publish }, testLogger));
}

test('an outbox row that commits after a later one is still published', async () => {
  const published = [];
  relayInto(published);
  const slow = await pool.connect();
  await slow.query('BEGIN');
  await add(slow, 'drawn first, committed last');
  await add(pool, 'drawn last, committed first');
  await waitFor('the later row', () => published.length === 1);

  await slow.query('COMMIT');
  slow.release();
  await waitFor('the earlier row', () => published.length === 2);
  expect(published).toEqual(['drawn last, committed first', 'drawn first, committed last']);
  await waitFor('the outbox to be pruned', isDrained);
});

test('rows wait out a broker outage, and three relays keep them in order', async () => {
  const values = Array.from({ length: 1700 }, (_, n) => String(n));
  for (const value of values.slice(0, 600)) await add(pool, value);
  await add(pool, ...values.slice(600));
  const published = [];
  let calls = 0;
  const flaky = async () => {
    if (calls++ % 2 === 0) throw new Error('the broker is away');
  };
  for (let n = 0; n < 3; n++) relayInto(published, flaky);
  await waitFor('the outbox to drain', isDrained);
  expect(published).toEqual(values);
});

test('a large commit goes out in parts, with its keys and text unchanged', async () => {
  const key = 'a "key"\twith\nbreaks \u2028 and 🍕';
  const payloads = Array.from({ length: 51 }, (_, n) => ({ key, n, text: key.repeat(3000) }));
  await add(pool, ...payloads);
  expect((await pool.query('SELECT FROM messaging.outbox')).rowCount).toBe(17);
  const parts = [];
  relays.push(new Relay(pool, { publish: async (records) => parts.push(records) }, testLogger));
  await waitFor('the outbox to drain', isDrained);

  expect(parts.map((part) => part.length)).toEqual([6, 6, 6, 6, 6, 6, 6, 6, 3]);
  expect(
    parts.flat().map((each) => [each.topic, each.key, JSON.parse(each.value).payload]),
  ).toEqual(payloads.map((payload) => ['t', key, payload]));
});

test('a row that 0.1.0 compressed is published in its place', async () => {
  // What 0.1.0 stored for two events, with `packed` as its own code wrote it.
  const packed = Buffer.from(
    'wgEAAPMHdAkiayIJeyJldmVudF9pZCI6ImUiLA8A9Bd0eXBlIjoibm90ZWQiLCJzY2hlbWFfdmVyc2lvbiI6MSwi' +
      'dGVuYTgA8gB0IiwiY29ycmVsYXRpb25NAPMEYyIsImlkZW1wb3RlbmN5X2tleWMA8Q1vY2N1cnJlZF9hdCI6IjE5' +
      'NzAtMDEtMDFUMDA6AwDwBS4wMDBaIiwiYWN0b3IiOnsicm9sjwBhc3lzdGVtWADwAiI6InRlc3QifSwicGF5bG9h' +
      'wAD/AnBhY2tlZFx0MSDwn42VIn0K5ADFYGRcbjIifQ==',
    'base64',
  );
  await add(pool, 'before');
  await pool.query(
    `INSERT INTO messaging.outbox (topics, lines, packed, unpacked_bytes) VALUES ('{t}', '', $1, $2)`,
    [packed, packed.readUInt32LE()],
  );
  await add(pool, 'after');
  const published = [];
  relayInto(published);
  await waitFor('the outbox to drain', isDrained);
  expect(published).toEqual(['before', 'packed\t1 🍕', 'packed\n2', 'after']);
});

test('a commit of one statement loses none of its events, however many it has', async () => {
  const payloads = Array.from({ length: 600 }, (_, n) => `${n}`.padEnd(500, 'é'));
  const fact = { topic: 't', key: 'k', type: 'noted', version: 1, occurredAt: new Date() };
  const facts = payloads.map((payload) => ({ ...fact, payload }));
  const writes = new WritePath({ pool, onEvents() {} });
  await writes.commitStatement(systemOrigin('test'), () => ({ answer: null, facts }));
  const published = [];
  relayInto(published);
  await waitFor('the outbox to drain', isDrained);
  expect(published).toEqual(payloads);
});

test('an event is measured in bytes, and refused if the broker would refuse it', async () => {
  await add(pool, 'a'.repeat(899_000));
  await expect(add(pool, '€'.repeat(300_000))).rejects.toThrow('larger than 900000 bytes');
});
