import { once } from 'node:events';
import { createServer } from 'node:http';
import { randomHex } from '@doorstep/kernel';
import { PRINCIPAL_HEADER, signedPrincipalIdentifier } from '@doorstep/service';
import { Api, dumpDatabase, ok, outcome, TestService, waitFor } from '@doorstep/testing';
import { gateway } from '../src/gateway.module.js';

const ADMIN_KEY = randomHex(32);
let service, admin, echo;

beforeAll(async () => {
  // Stands in for Delivery, and answers with what it was sent.
  echo = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    response.writeHead(418, {
      'content-type': 'application/json',
      etag: '"1"',
      'set-cookie': 'a=b',
    });
    response.end(JSON.stringify({ url: request.url, headers: request.headers, body }));
  });
  await once(echo.listen(0, '127.0.0.1'), 'listening');
  const DELIVERY_URL = `http://127.0.0.1:${echo.address().port}`;
  service = await TestService.start(gateway, { ADMIN_KEY, DELIVERY_URL });
  admin = Api.withKey(service.url, ADMIN_KEY);
});
afterAll(async () => {
  await service.stop();
  echo.close();
});

async function newTenant(more = {}) {
  const tenant = await ok(admin.post('/tenants', { name: 'Chain', ...more }));
  return { ...tenant, operator: Api.withKey(service.url, tenant.operator_key) };
}

test('only the administrator creates tenants, and keys are stored hashed', async () => {
  const { operator, ...tenant } = await newTenant();
  expect(tenant).toMatchObject({ time_zone: 'UTC', currency: 'USD' });
  expect(await outcome(operator.post('/tenants', { name: 'Mine' }))).toEqual([403, 'forbidden']);
  const bad = await admin.post('/tenants', {
    name: ' ',
    time_zone: 'Mars/Olympus',
    currency: 'usd',
  });
  expect(bad.body.errors.map((error) => error.field)).toEqual(['name', 'time_zone', 'currency']);

  const { key } = await ok(
    operator.post('/api-keys', { role: 'auditor' }, { 'idempotency-key': 'k' }),
  );
  const events = await service.published();
  const kept = (await dumpDatabase(service.pool)) + JSON.stringify(events);
  for (const secret of [key, tenant.operator_key]) expect(kept).not.toContain(secret);
  expect(
    events.filter((event) => event.tenant_id === tenant.id).map((event) => event.event_type),
  ).toEqual(['tenant.created', 'api_key.created', 'api_key.created']);
});

test.each([
  [{ role: 'admin' }, 400, 'invalid_request'],
  [{ role: 'driver' }, 400, 'api_key.subject_required'],
  [{ role: 'partner', subject: 'north' }, 400, 'api_key.subject_not_allowed'],
  [{ role: 'partner', rate_limit_per_minute: 0 }, 403, 'api_key.limit_too_high'],
  [{ role: 'partner', rate_limit_per_minute: 12_001 }, 403, 'api_key.limit_too_high'],
])('an operator cannot issue %j', async (terms, status, code) => {
  expect(await outcome((await newTenant()).operator.post('/api-keys', terms))).toEqual([
    status,
    code,
  ]);
});

test("a tenant cannot see or touch another's keys, and the administrator can", async () => {
  const [ours, theirs] = [await newTenant(), await newTenant()];
  const terms = { role: 'operator', tenant_id: theirs.id };
  const spare = await ok(admin.post('/api-keys', terms));
  expect((await ours.operator.post('/api-keys', terms)).status).toBe(404);
  expect((await ours.operator.send('DELETE', `/api-keys/${spare.id}`)).status).toBe(404);
  expect((await ours.operator.get(`/tenants/${theirs.id}`)).status).toBe(404);
  expect((await ok(ours.operator.get('/tenants'))).data.map(({ id }) => id)).toEqual([ours.id]);
  expect((await ok(ours.operator.get('/api-keys'))).data).toHaveLength(1);
  expect((await ok(theirs.operator.get('/api-keys'))).data).toHaveLength(2);
});

test('a revoked key stops working at once, and soon on other replicas', async () => {
  const { operator } = await newTenant();
  const { id, key } = await ok(operator.post('/api-keys', { role: 'auditor' }));
  const replica = await TestService.start(gateway, service.environment);
  const read = ({ url }) => outcome(Api.withKey(url, key).get('/tenants'));
  expect([await read(service), await read(replica)]).toEqual(Array(2).fill([200, undefined]));

  await ok(operator.send('DELETE', `/api-keys/${id}`));
  expect(await read(service)).toEqual([401, 'key_invalid']);
  await waitFor('the replica to refuse the key', async () => (await read(replica))[0] === 401);
  await replica.stop();
});

test('a key past its limit gets 429 with Retry-After, and other keys do not', async () => {
  const { operator } = await newTenant();
  const { key } = await ok(
    operator.post('/api-keys', { role: 'auditor', rate_limit_per_minute: 3 }),
  );
  const answers = await Promise.all(
    [1, 2, 3, 4, 5].map(() => Api.withKey(service.url, key).get('/tenants')),
  );
  expect(answers.map((answer) => answer.status).sort()).toEqual([200, 200, 200, 429, 429]);
  const retryAfter = Number(
    answers.find((answer) => answer.status === 429).headers.get('retry-after'),
  );
  expect(retryAfter >= 1 && retryAfter <= 60).toBe(true);
  await ok(operator.get('/tenants'));
});

test('guessing at keys is limited by the address that the trusted proxy saw', async () => {
  const limits = { ANONYMOUS_RATE_LIMIT_PER_MINUTE: '2', TRUSTED_PROXY_HOPS: '1' };
  const guarded = await TestService.start(gateway, { ADMIN_KEY, ...limits });
  const statuses = [];
  for (const chain of ['a, one', 'b, one', 'c, one', 'c, two']) {
    const guess = Api.withKey(guarded.url, 'guess').get('/tenants', { 'x-forwarded-for': chain });
    statuses.push((await guess).status);
  }
  expect(statuses).toEqual([401, 401, 429, 401]);
  await guarded.stop();
});

const principalOf = async (api) =>
  JSON.parse(atob((await api.get('/drivers')).body.headers[PRINCIPAL_HEADER].split('.')[1]));
const announcementsOf = async (id) =>
  (await service.published('tenant-settings.private'))
    .filter((event) => event.tenant_id === id)
    .map((event) => event.payload);

test("a tenant's zone can be changed, and requests and services hear of it", async () => {
  const { id, operator } = await newTenant();
  const change = (body, api = operator) => api.send('PATCH', `/tenants/${id}`, body);
  expect(await principalOf(operator)).toMatchObject({ timeZone: 'UTC', country: 'US' });
  expect((await change({ time_zone: 'CST' })).body.errors).toMatchObject([{ field: 'time_zone' }]);
  const stranger = (await newTenant()).operator;
  expect(await outcome(change({ name: 'Mine' }, stranger))).toEqual([404, 'tenant.not_found']);

  const settings = { time_zone: 'Europe/London', order_numbers: 'per_location' };
  expect(await ok(change(settings))).toMatchObject({ ...settings, name: 'Chain', country: 'GB' });
  expect(await principalOf(operator)).toMatchObject({ timeZone: 'Europe/London', country: 'GB' });
  expect(await ok(change({ country: 'IE' }))).toMatchObject({ ...settings, country: 'IE' });
  expect(await announcementsOf(id)).toMatchObject([
    { version: 1, time_zone: 'UTC', order_numbers: 'chain_wide' },
    { version: 2, ...settings, country: 'GB' },
    { version: 3, ...settings, country: 'IE' },
  ]);
});

test('a tenant that 0.1.0 stored in CST is in Chicago, and is announced at the next start', async () => {
  const { id, operator } = await newTenant();
  const asStored = "UPDATE tenants SET time_zone = 'CST', settings_version = 0 WHERE id = $1";
  await service.restart(() => service.pool.query(asStored, [id]));
  expect(await principalOf(operator)).toMatchObject({ timeZone: 'America/Chicago' });
  const last = await waitFor('the announcement', async () => (await announcementsOf(id))[1]);
  expect(last).toMatchObject({ time_zone: 'America/Chicago', country: 'US' });
});

test('a request is forwarded untouched, under a principal that only the gateway sets', async () => {
  const tenant = await newTenant({ time_zone: 'Asia/Tokyo', currency: 'JPY' });
  const { id, key } = await ok(
    tenant.operator.post('/api-keys', { role: 'driver', subject: 'north' }),
  );
  const { status, headers, body } = await Api.withKey(service.url, key).post(
    '/drivers/a%20b?x=%2F',
    '{ not read',
    {
      [PRINCIPAL_HEADER]: 'forged',
      'idempotency-key': 'once',
      'x-correlation-id': 'trace-1',
    },
  );

  expect([status, headers.get('etag'), headers.get('set-cookie')]).toEqual([418, '"1"', null]);
  expect(body).toMatchObject({
    url: '/api/v1/drivers/a%20b?x=%2F',
    body: '{ not read',
    headers: { 'idempotency-key': 'once', 'x-correlation-id': 'trace-1' },
  });
  expect(body.headers).not.toHaveProperty('authorization');
  expect(
    signedPrincipalIdentifier(service.environment.PRINCIPAL_SECRET, 'delivery').identify(body),
  ).toEqual({
    role: 'driver',
    country: 'JP',
    keyId: id,
    subject: 'north',
    tenantId: tenant.id,
    timeZone: 'Asia/Tokyo',
    currency: 'JPY',
  });
});

test('a service that is not deployed is 404, and one that is away is 503', async () => {
  expect(await outcome(admin.get('/log'))).toEqual([404, 'service_not_deployed']);
  echo.close();
  echo.closeAllConnections();
  expect(await outcome(admin.get('/drivers'))).toEqual([503, 'unavailable']);
  expect(await admin.get('~/health')).toMatchObject({
    status: 503,
    body: { status: 'down', services: { gateway: { status: 'ok' }, delivery: { status: 'down' } } },
  });
});
