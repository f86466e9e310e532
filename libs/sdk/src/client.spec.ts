import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { DoorstepClient } from './client.js';

let requests, answers, client;
const server = createServer(async (request, response) => {
  const { method, url, headers } = request;
  requests.push({
    line: `${method} ${url}`,
    key: headers['idempotency-key'],
    body: await text(request),
  });
  const [status, body] = answers.shift();
  if (status === 'hang up') return request.socket.destroy();
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  client = new DoorstepClient({ url: `http://127.0.0.1:${server.address().port}/` });
});
beforeEach(() => void (requests = []));
afterAll(() => server.close().closeAllConnections());

test('a POST is tried again under the same key, and a refusal is not', async () => {
  answers = [
    ['hang up'],
    [503, {}],
    [200, { status: 'assigned' }],
    [409, { code: 'delivery.wrong_status' }],
  ];
  const assign = () =>
    client.call('POST /delivery-orders/{id}/assign', {
      path: { id: 'a/b?' },
      body: { driver_id: 'north' },
    });
  expect(await assign()).toEqual({ status: 'assigned' });
  await expect(assign()).rejects.toMatchObject({ status: 409, code: 'delivery.wrong_status' });

  const [first, second, third, fourth] = requests;
  expect(first).toEqual({
    line: 'POST /api/v1/delivery-orders/a%2Fb%3F/assign',
    key: expect.stringMatching(/^\w{32}$/),
    body: '{"driver_id":"north"}',
  });
  expect([second, third]).toEqual([first, first]);
  expect([requests.length, fourth.key === first.key]).toEqual([4, false]);
});

test('a list is read to its end, with its filter on every page', async () => {
  answers = [
    [200, { data: [1, 2], next_cursor: 'c=' }],
    [200, { data: [3], next_cursor: null }],
  ];
  const rows = client.each('GET /delivery-orders', {
    query: { order_id: 'A&1', status: undefined },
  });
  expect(await Array.fromAsync(rows)).toEqual([1, 2, 3]);
  expect(requests.map(({ line }) => line)).toEqual([
    'GET /api/v1/delivery-orders?order_id=A%261',
    'GET /api/v1/delivery-orders?order_id=A%261&cursor=c%3D',
  ]);
});

test.each(['', '..', undefined])('the id %p never reaches another route', (id) => {
  expect(() => client.call('GET /delivery-orders/{id}', { path: { id } })).toThrow(
    'needs a value for id',
  );
});
