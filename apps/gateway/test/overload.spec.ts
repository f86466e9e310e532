import { once } from 'node:events';
import { createServer } from 'node:http';
import { randomHex } from '@doorstep/kernel';
import { Api, ok, outcome, TestService, waitFor } from '@doorstep/testing';
import { gateway } from '../src/gateway.module.js';

/** More than the gateway has connections to one service, so some wait for one. */
const LIMIT = 300;
const ADMIN_KEY = randomHex(32);
const { promise: gate, resolve: open } = Promise.withResolvers();
let service, behind;
let waiting = 0;

beforeAll(async () => {
  // Stands in for two services. Drivers are slow to come.
  behind = createServer(async ({ url }, response) => {
    if (url.endsWith('/stream')) return response.end('data: hello\n\n');
    if (url.endsWith('/runs')) {
      response.writeHead(200, { 'content-length': 100 }).flushHeaders();
      return response.socket.end();
    }
    if (url.endsWith('/drivers')) await (waiting++, gate);
    response.setHeader('content-type', 'application/json').end('{"status":"ok","checks":{}}');
  });
  await once(behind.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${behind.address().port}`;
  const limits = { MAX_REQUESTS_UNDER_WAY: String(LIMIT) };
  const settings = { ADMIN_KEY, DELIVERY_URL: url, LOYALTY_URL: url, ...limits };
  service = await TestService.start(gateway, settings);
});
afterAll(async () => {
  open();
  await service.stop();
  behind.close().closeAllConnections();
});

test('a service that dies between its headers and its body is worth another try', async () => {
  const { status, body, headers } = await Api.withKey(service.url, ADMIN_KEY).get('/runs');
  expect([status, body.code, headers.get('retry-after')]).toEqual([503, 'unavailable', '1']);
});

test('a service that hangs has its own requests refused, and never a stream or a health check', async () => {
  const admin = Api.withKey(service.url, ADMIN_KEY);
  const { operator_key } = await ok(admin.post('/tenants', { name: 'Chain' }));
  const operator = Api.withKey(service.url, operator_key);
  const answers = [];
  const ask = async () => {
    const { status, body, headers } = await operator.get('/drivers');
    answers.push([status, body.code, headers.get('retry-after')]);
  };
  // A few at a time, or on a busy machine the gateway would time out opening its connections.
  const asking = [];
  while (asking.length < 240) {
    asking.push(...Array.from({ length: 20 }, ask));
    await waitFor('the requests', () => waiting === asking.length, { everyMs: 5 });
  }
  while (asking.length < LIMIT + 10) asking.push(ask());
  await waitFor('the refusals', () => answers.length >= 10);

  expect(await outcome(operator.get('/loyalty/program'))).toEqual([200, undefined]);
  expect(await outcome(operator.get('/api-keys'))).toEqual([200, undefined]);
  expect((await ok(operator.get('~/health'))).services.delivery.status).toBe('ok');
  const headers = { authorization: `Bearer ${operator_key}` };
  const stream = await fetch(`${service.url}/api/v1/messages/stream`, { headers });
  expect(await stream.text()).toBe('data: hello\n\n');

  open();
  await Promise.all(asking);
  expect(answers).toEqual([
    ...Array(10).fill([503, 'overloaded', '1']),
    ...Array(LIMIT).fill([200, undefined, null]),
  ]);
  expect(await outcome(operator.get('/drivers'))).toEqual([200, undefined]);
});
