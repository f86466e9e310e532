import { randomHex } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import { Api, createEventLog, Deployment, ok, outcome, waitFor } from '@doorstep/testing';

let stack, operator;
beforeAll(async () => {
  stack = await Deployment.start(['delivery'], await createEventLog('embedded'), {}, 2);
  operator = stack.api();
}, 120_000);
afterAll(() => stack?.stop());

async function newDriver() {
  const id = randomHex(3);
  await ok(operator.post('/drivers', { id, name: id }));
  const key = await ok(operator.post('/api-keys', { role: 'driver', subject: id }));
  const tell = (text, as = operator) => ok(as.post('/messages', { driver_id: id, text }));
  return { id, key: key.key, keyId: key.id, api: stack.api(key.key), tell };
}

async function follow(key, { url = stack.url, headers = {} } = {}) {
  const leaving = new AbortController();
  const response = await fetch(`${url}/api/v1/messages/stream`, {
    headers: { authorization: `Bearer ${key}`, ...headers },
    signal: leaving.signal,
  });
  expect(response.headers.get('content-type')).toMatch('text/event-stream');
  let source = '';
  const read = async () => {
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) source += chunk;
  };
  const ended = read().then(
    () => 'ended',
    () => 'broken',
  );
  const texts = () =>
    [...source.matchAll(/^data: (.*)\n/gm)].map(([, json]) => JSON.parse(json).text);
  await waitFor('the first heartbeat', () => source.includes(': heartbeat'));
  return {
    ended,
    leave: () => leaving.abort(),
    lastId: () => [...source.matchAll(/^id: (\d+)\n/gm)].at(-1)[1],
    // Sooner than the heartbeat, which would also find them.
    hears: (count) =>
      waitFor('messages', () => texts().length >= count && texts(), { timeoutMs: 10_000 }),
  };
}

test('messages wait until they are read, come live from any replica, and resume with no gap', async () => {
  const [driver, other] = [await newDriver(), await newDriver()];
  const seen = await driver.tell('Seen');
  await driver.tell('Waiting\n\ndata: still text');
  await other.tell('Not yours');
  expect(await ok(other.api.post('/messages/read', { ids: [seen.id] }))).toEqual({ read: 0 });
  expect(await ok(driver.api.post('/messages/read', { ids: [seen.id] }))).toEqual({ read: 1 });
  const [own, desk] = [await follow(driver.key), await follow(stack.tenant.operator_key)];
  await driver.tell('On my way', driver.api);
  expect(await own.hears(2)).toEqual(['Waiting\n\ndata: still text', 'On my way']);
  expect(await desk.hears(1)).toEqual(['On my way']);
  own.leave();
  desk.leave();

  await driver.tell('Missed', driver.api);
  const resumed = await follow(driver.key, { headers: { 'last-event-id': own.lastId() } });
  const replicas = stack.replicas
    .slice(0, 2)
    .map(({ url }) => new Api(url, () => stack.principalHeader('delivery')));
  const burst = Array.from({ length: 30 }, (_, at) => `Burst ${at}`);
  await Promise.all(burst.map((text, at) => driver.tell(text, replicas[at % 2])));
  expect((await resumed.hears(31)).toSorted()).toEqual([...burst, 'Missed'].toSorted());
  resumed.leave();
});

test("a stream is refused for a bad id or another driver's messages, and ends with its key", async () => {
  const driver = await newDriver();
  expect(await outcome(driver.api.get('/messages/stream', { 'last-event-id': 'x' }))).toEqual([
    400,
    'invalid_request',
  ]);
  expect(await outcome(driver.api.get('/messages/stream?driver_id=other'))).toEqual([
    404,
    'driver.not_found',
  ]);
  const stream = await follow(driver.key);
  await ok(operator.send('DELETE', `/api-keys/${driver.keyId}`));
  expect(await stream.ended).toBe('ended');
});

test('300 streams starve no request and hold no database connection, and no shutdown waits', async () => {
  const driver = await newDriver();
  const [gateway, deliveries] = [stack.service('gateway'), stack.replicas.slice(0, 2)];
  const streams = await Promise.all(Array.from({ length: 300 }, () => follow(driver.key, gateway)));
  await driver.tell('To all', Api.withKey(gateway.url, stack.tenant.operator_key));
  for (const stream of streams) expect(await stream.hears(1)).toEqual(['To all']);
  const pool = openPool(deliveries[0].settings.DATABASE_URL);
  const { rowCount } = await pool
    .query('SELECT FROM pg_stat_activity WHERE datname = current_database()')
    .finally(() => pool.end());
  expect(rowCount).toBeLessThan(30);

  const direct = await follow(driver.key, stack.replicas[3]);
  for (const replica of [gateway, ...deliveries]) {
    await replica.process.stop();
    expect(stack.logOf(replica)).toContain('"stopped"');
    if (replica === gateway)
      expect(new Set(await Promise.all(streams.map(({ ended }) => ended)))).toEqual(
        new Set(['ended']),
      );
  }
  expect(await direct.ended).toBe('ended');
});
