import { createDatabase, testLogger, waitFor } from '@doorstep/testing';
import { MESSAGING_MIGRATIONS, migrate, openPool, startRelay } from '../src/index.js';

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

const add = (client, value) =>
  client.query("INSERT INTO messaging.outbox (topic, key, value) VALUES ('t', 'k', $1)", [value]);
const isDrained = async () => (await pool.query('SELECT FROM messaging.outbox')).rowCount === 0;

function relayInto(published, beforePublish = async () => {}) {
  const publish = async (records) => {
    await beforePublish();
    published.push(...records.map((record) => record.value));
  };
  relays.push(startRelay(pool, { publish }, testLogger));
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
  await pool.query(
    "INSERT INTO messaging.outbox (topic, key, value) SELECT 't', 'k', unnest($1::text[])",
    [values],
  );
  const published = [];
  let calls = 0;
  const flaky = async () => {
    if (calls++ % 2 === 0) throw new Error('the broker is away');
  };
  for (let n = 0; n < 3; n++) relayInto(published, flaky);
  await waitFor('the outbox to drain', isDrained);
  expect(published).toEqual(values);
});
