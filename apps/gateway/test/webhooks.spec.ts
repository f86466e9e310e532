import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { newId, PLATFORM_TENANT, randomHex } from '@doorstep/kernel';
import {
  batchSealed,
  checkpointAnchored,
  driverAdded,
  locationRecorded,
  notificationRequested,
  proofVerified,
} from '@doorstep/messages';
import {
  Api,
  createDatabase,
  dumpDatabase,
  ok,
  outcome,
  TestService,
  waitFor,
} from '@doorstep/testing';
import { Webhook } from 'standardwebhooks';
import { gateway } from '../src/gateway.module.js';

const ADMIN_KEY = randomHex(32);
const [posts, answers] = [[], new Map()];
const receiver = createServer(async (request, response) => {
  const { url: path, headers } = request;
  posts.push({ path, headers, body: await text(request) });
  const answer = answers.get(path)?.shift() ?? [204];
  if (typeof answer === 'function') answer(response);
  else if (answer !== 'never') response.writeHead(...answer).end();
});

let service;
beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  service = await TestService.start(gateway, { ADMIN_KEY, WEBHOOKS_ALLOW_PRIVATE: 'true' });
});
afterAll(async () => {
  await service.stop();
  receiver.close().closeAllConnections();
});

const driver = (driver_id = 'north') => driverAdded.of({ driver_id }, new Date());

async function newTenant() {
  const tenant = await ok(Api.withKey(service.url, ADMIN_KEY).post('/tenants', { name: 'north' }));
  const api = Api.withKey(service.url, tenant.operator_key);
  await service.settled();
  const publish = (facts, more) => service.publish(facts, { tenant_id: tenant.id, ...more });
  async function listen(event_types = ['driver.*'], script = []) {
    const path = `/${newId()}`;
    answers.set(path, script);
    const url = `http://127.0.0.1:${receiver.address().port}${path}`;
    const { id, secret } = await ok(api.post('/webhook-endpoints', { url, event_types }));
    const route = `/webhook-endpoints/${id}`;
    const heard = (count) =>
      waitFor(`${count} posts`, () => {
        const own = posts.filter((post) => post.path === path);
        return own.length >= count && own;
      });
    const messages = async () => (await ok(api.get(`${route}/messages`))).data;
    const latest = (test) =>
      waitFor('a message', async () => (await messages()).slice(0, 1).find(test));
    return { route, secret, heard, messages, latest };
  }
  return { id: tenant.id, api, publish, listen };
}

test('an event is posted once, signed, under a secret that is stored encrypted', async () => {
  const tenant = await newTenant();
  const endpoint = await tenant.listen();
  const event_id = newId();
  await tenant.publish([driver(), driver()], { event_id });
  const [{ body, headers }] = await endpoint.heard(1);
  expect(new Webhook(endpoint.secret).verify(body, headers)).toMatchObject({
    event_id,
    event_type: 'driver.added',
    tenant_id: tenant.id,
    payload: { driver_id: 'north' },
  });
  await endpoint.latest(({ status }) => status === 'delivered');
  expect(await endpoint.messages()).toMatchObject([
    { event_id: headers['webhook-id'], attempts: [{ response_status: 204, problem: null }] },
  ]);
  const dump = await dumpDatabase(service.pool);
  for (const form of ['utf8', 'hex'])
    expect(dump).not.toContain(Buffer.from(endpoint.secret).toString(form));
});

test("an endpoint gets what it asked for, and never another tenant's or a private event", async () => {
  const [tenant, other] = [await newTenant(), await newTenant()];
  const named = await tenant.listen([
    'proof.verified',
    'delivery.location_recorded',
    'log.checkpoint_anchored',
  ]);
  const [prefixed, all] = [
    await tenant.listen(['delivery.*', 'driver.*']),
    await tenant.listen(null),
  ];
  const fact = (event) =>
    event.of(
      { session_id: '', delivery_order_id: '', notification_id: '', origin: '' },
      new Date(),
    );
  await other.publish([driver(), fact(proofVerified), fact(locationRecorded)]);
  await tenant.publish([
    driver(),
    fact(proofVerified),
    fact(locationRecorded),
    fact(notificationRequested),
  ]);
  await service.publish([fact(checkpointAnchored), fact(batchSealed)], {
    tenant_id: PLATFORM_TENANT,
  });
  await service.settled();

  const typesOf = async (endpoint) =>
    (await endpoint.messages())
      .map((each) => each.event_type)
      .filter((type) => !type.startsWith('webhook'))
      .sort();
  expect(await typesOf(named)).toEqual([
    'delivery.location_recorded',
    'log.checkpoint_anchored',
    'proof.verified',
  ]);
  expect(await typesOf(prefixed)).toEqual(['driver.added']);
  expect(await typesOf(all)).toEqual(['driver.added', 'proof.verified']);
  expect(await outcome(other.api.get(`${all.route}/messages`))).toEqual([404, 'webhook.not_found']);
  for (const type of ['delivery.creatd', 'notification.requested', 'log.batch_sealed']) {
    const { body } = await tenant.api.post('/webhook-endpoints', {
      url: 'https://example.test',
      event_types: [type],
    });
    expect(body.errors).toMatchObject([{ field: 'event_types.0' }]);
  }
});

test('a failure is tried again after 5 s or its Retry-After, for three days, and can be replayed', async () => {
  const tenant = await newTenant();
  const script = [[307, { location: '/elsewhere' }], [429, { 'retry-after': '120' }], [500]];
  const endpoint = await tenant.listen(undefined, script);
  await tenant.publish(driver());
  const waits = [];
  for (const count of [1, 2]) {
    const { id, attempts, next_attempt_at } = await endpoint.latest(
      (m) => m.attempts.length === count,
    );
    const { at, duration_ms } = attempts.at(-1);
    waits.push(Math.floor((new Date(next_attempt_at) - new Date(at) - duration_ms) / 1000));
    const age = count === 2 ? '73 hours' : '0';
    await service.pool.query(
      'UPDATE webhook_messages SET due_at = now(), queued_at = now() - $2::interval WHERE id = $1',
      [id, age],
    );
  }
  expect(waits).toEqual([5, 120]);
  const { id } = await endpoint.latest(({ status }) => status === 'failed');

  await ok(tenant.api.post(`${endpoint.route}/messages/${id}/replay`));
  const { attempts } = await endpoint.latest(({ status }) => status === 'delivered');
  expect(attempts.map((attempt) => attempt.response_status)).toEqual([307, 429, 500, 204]);
  expect(new Set((await endpoint.heard(4)).map(({ headers }) => headers['webhook-id'])).size).toBe(
    1,
  );
  expect(posts.map(({ path }) => path)).not.toContain('/elsewhere');
});

test('410 disables an endpoint, until an operator enables it and replays', async () => {
  const tenant = await newTenant();
  const endpoint = await tenant.listen(undefined, [[410]]);
  await tenant.publish(driver('first'));
  await endpoint.latest(({ status }) => status === 'failed');
  expect(await ok(tenant.api.get(endpoint.route))).toMatchObject({
    status: 'disabled',
    disabled_reason: 'It answered 410 Gone',
  });
  await tenant.publish(driver('while disabled'));
  await service.settled();
  expect(await outcome(tenant.api.post(`${endpoint.route}/replay`))).toEqual([
    409,
    'webhook.disabled',
  ]);

  await ok(tenant.api.send('PATCH', endpoint.route, { status: 'enabled' }));
  expect(await ok(tenant.api.post(`${endpoint.route}/replay`))).toEqual({ replayed: 1 });
  expect((await endpoint.heard(2)).map(({ body }) => JSON.parse(body).payload.driver_id)).toEqual([
    'first',
    'first',
  ]);
});

test('after a rotation both secrets verify, until the overlap ends', async () => {
  const tenant = await newTenant();
  const endpoint = await tenant.listen();
  const secrets = [endpoint.secret];
  const verifying = [];
  for (const terms of [{}, { overlap_seconds: 0 }]) {
    secrets.push((await ok(tenant.api.post(`${endpoint.route}/rotate-secret`, terms))).secret);
    await tenant.publish(driver());
    const { body, headers } = (await endpoint.heard(secrets.length - 1)).at(-1);
    const results = await Promise.allSettled(
      secrets.map(async (each) => new Webhook(each).verify(body, headers)),
    );
    verifying.push(results.map(({ status }) => status === 'fulfilled'));
  }
  expect(verifying).toEqual([
    [true, true],
    [false, false, true],
  ]);
});

test('endpoints that never answer hold up no other', async () => {
  const tenant = await newTenant();
  const slow = [];
  for (let n = 0; n < 10; n++) slow.push(await tenant.listen(undefined, Array(30).fill('never')));
  const quick = await tenant.listen();
  await tenant.publish(Array.from({ length: 30 }, () => driver()));
  await quick.heard(30);
  for (const endpoint of slow) {
    expect(await endpoint.heard(8)).toHaveLength(8);
    await ok(tenant.api.send('DELETE', endpoint.route));
  }
});

test('a poller misses nothing and sees nothing twice, while two replicas write the feed', async () => {
  const tenant = await newTenant();
  const twin = await TestService.start(gateway, {
    ...service.environment,
    EVENT_LOG_URL: await createDatabase(),
  });
  const sent = [];
  const writing = [service, twin].map(async (replica, at) => {
    for (let n = 0; n < 40; n++) {
      sent.push(`${at}-${n}`);
      await replica.publish(driver(`${at}-${n}`), { tenant_id: tenant.id });
    }
  });
  const seen = [];
  let query = '';
  await waitFor(
    'the whole feed',
    async () => {
      const page = await ok(tenant.api.get(`/events?event_type=driver.*&limit=7${query}`));
      query = `&cursor=${page.resume_cursor}`;
      return seen.push(...page.data.map(({ payload }) => payload.driver_id)) >= 80;
    },
    { everyMs: 1 },
  );
  await Promise.all(writing).finally(() => twin.stop());
  expect(seen.sort()).toEqual(sent.sort());

  const { key } = await ok(tenant.api.post('/api-keys', { role: 'partner' }));
  const typesFor = async (api) => [
    ...new Set((await ok(api.get('/events'))).data.map((event) => event.event_type)),
  ];
  expect(await typesFor(tenant.api)).toEqual(['tenant.created', 'api_key.created', 'driver.added']);
  expect(await typesFor(Api.withKey(service.url, key))).toEqual(['driver.added']);
});

test('a message and its attempts are read as of one moment', async () => {
  const tenant = await newTenant();
  const endpoint = await tenant.listen();
  await tenant.publish(driver());
  const before = await endpoint.latest(({ status }) => status === 'delivered');

  const writer = await service.pool.connect();
  await writer.query('BEGIN; LOCK webhook_attempts');
  const reading = endpoint.messages();
  const blocked = `SELECT FROM pg_stat_activity WHERE datname = current_database()
    AND wait_event = 'relation'`;
  await waitFor(
    'the read of the attempts',
    async () => (await service.pool.query(blocked)).rowCount,
  );
  await writer.query('DELETE FROM webhook_attempts WHERE message_id = $1', [before.id]);
  await writer.query("UPDATE webhook_messages SET status = 'failed' WHERE id = $1", [before.id]);
  await writer.query('COMMIT').finally(() => writer.release());
  expect(await reading).toEqual([{ ...before, status: 'failed', attempts: [] }]);
});

test.each([
  ['never ends', (response) => response.writeHead(200).write('ok')],
  [
    'breaks off',
    (response) =>
      response.writeHead(200, { 'content-length': 99 }).write('o', () => response.destroy()),
  ],
])('a post names its sender, and a 200 whose body %s is done', async (_, answer) => {
  const tenant = await newTenant();
  const endpoint = await tenant.listen(['driver.*'], [answer]);
  await tenant.publish(driver());
  const [{ headers }] = await endpoint.heard(1);
  expect(headers['user-agent']).toMatch(/^Doorstep\//);
  expect(await endpoint.latest(({ attempts }) => attempts.length > 0)).toMatchObject({
    status: 'delivered',
    attempts: [{ response_status: 200, problem: null }],
  });
});
