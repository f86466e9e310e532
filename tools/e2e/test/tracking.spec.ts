import { newId, randomHex } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import { generateDeviceKey } from '@doorstep/receipt';
import { DoorstepClient, proveDelivery, registerDevice } from '@doorstep/sdk';
import { Api, createEventLog, Deployment, ok, outcome, waitFor } from '@doorstep/testing';
import { doorstep } from './local-stack.js';

const device = { driverId: 'north', key: generateDeviceKey() };
let stack, operator, driver;
beforeAll(async () => {
  const settings = {
    NOTIFICATIONS_READABLE: 'true',
    PUBLIC_URL: 'https://doorstep.test/',
    LOG_LEVEL: 'debug',
  };
  stack = await Deployment.start(
    ['delivery', 'proximity', 'anchoring'],
    await createEventLog('embedded'),
    settings,
  );
  operator = stack.api();
  await ok(operator.post('/drivers', { id: 'north', name: 'north' }));
  const { key } = await ok(operator.post('/api-keys', { role: 'driver', subject: 'north' }));
  driver = new DoorstepClient({ url: stack.url, key });
  await registerDevice(driver, device);
}, 120_000);
afterAll(() => stack?.stop());

async function query(url, sql, values?) {
  const pool = openPool(url);
  return (await pool.query(sql, values).finally(() => pool.end())).rows;
}

async function placeOrder(order_id = randomHex(6)) {
  const customer = { id: 'c1', name: 'Sample Customer', phone: '555 0100' };
  const destination = { street: '1 Example Street', city: 'Bern', latitude: 47, longitude: 7 };
  const order = await ok(
    operator.post(
      '/delivery-orders',
      { order_id, customer, destination },
      { 'idempotency-key': newId() },
    ),
  );
  const path = `/delivery-orders/${order.id}`;
  await ok(operator.post(`${path}/assign`, { driver_id: 'north' }));
  const token = order.tracking_url.replace('https://doorstep.test/track/', '');
  const link = stack.api(token);
  const open = (more = {}) => link.post('/sessions', { order_id, customer_id: 'c1', ...more });
  return { ...order, path, token, link, open };
}

async function prove(order) {
  const session = await ok(order.open());
  const door = { sessionId: session.session_id, token: session.ephemeral_token, counter: 1 };
  return (await proveDelivery(driver, device, door)).eventId;
}

const messageOf = (order, kind) =>
  waitFor(`the ${kind}`, async () => {
    const { data } = await ok(
      operator.get(`/notifications?order_id=${order.order_id}&status=no_channel`),
    );
    return data.find((each) => each.kind === kind)?.content;
  });

test('a customer gets a link, follows the driver, opens the door, and is sent the receipt', async () => {
  const order = await placeOrder();
  expect((await messageOf(order, 'tracking_link')).text).toContain(order.tracking_url);
  const point = { latitude: 47.01, longitude: 7, recorded_at: new Date().toISOString() };
  await driver.post(`${order.path}/dispatch`);
  await driver.post(`${order.path}/locations`, { points: [point] });
  const page = await new Api(stack.url).get(`~/track/${order.token}`);
  expect(page.body).toMatchObject({
    status: 'in_transit',
    last_position: point,
    customer_id: 'c1',
  });
  expect(JSON.stringify(page.body)).not.toMatch(/Sample|555 0100|Example/);
  expect(page.headers.get('cache-control')).toBe('no-store');

  const proof_event_id = await prove(order);
  const { receipt } = await messageOf(order, 'receipt');
  expect(receipt.record).toMatchObject({
    event_id: proof_event_id,
    assurance: { activated_by: 'customer' },
  });
  expect(await ok(order.link.get(`/deliveries/${proof_event_id}/receipt`))).toMatchObject({
    record: receipt.record,
  });
  expect(await ok(order.link.get('/tracking'))).toMatchObject({
    status: 'delivered',
    last_position: null,
    proof_event_id,
  });
  expect(await outcome(order.open())).toEqual([409, 'link.delivery_over']);

  const urls = [...stack.services.values()].map(({ settings }) => settings.DATABASE_URL);
  const kept = [...stack.services.keys()].map((name) => stack.logOf(name));
  for (const url of urls) {
    const dump = `SELECT query_to_xml(format('TABLE %I.%I', schemaname, tablename), true, false, '')::text
      FROM pg_tables WHERE schemaname IN ('public', 'messaging')`;
    kept.push(JSON.stringify(await query(url, dump)));
  }
  const records = await query(
    stack.eventLog.settings.EVENT_LOG_URL,
    'SELECT value FROM event_log.records',
  );
  const everything = [...kept, ...records.map((row) => String(row.value))].join();
  expect([order.id, order.token].map((word) => everything.includes(word))).toEqual([true, false]);
});

test('a link reaches nothing but its own delivery, even if the order id is used again', async () => {
  const [mine, other] = [await placeOrder(), await placeOrder()];
  expect(await outcome(mine.open({ order_id: other.order_id }))).toEqual([403, 'link.other_order']);
  expect(await outcome(mine.open({ customer_id: 'c2' }))).toEqual([403, 'link.other_customer']);
  for (const path of [mine.path, `${mine.path}/trail`, '/notifications', '/drivers/north/sync']) {
    expect(await outcome(mine.link.get(path))).toEqual([403, 'forbidden']);
  }
  await ok(operator.post(`${mine.path}/cancel`, { reason: 'Wrong shop' }));
  for (const order of [other, await placeOrder(mine.order_id)]) {
    expect((await mine.link.get(`/deliveries/${await prove(order)}/verify`)).status).toBe(404);
  }
  expect((await ok(mine.link.get('/deliveries'))).data).toEqual([]);
  const mixed = other.token.slice(0, 26) + mine.token.slice(26);
  expect(await outcome(stack.api(mixed).get('/tracking'))).toEqual([401, 'link_invalid']);
});

test('a link expires a day after its delivery has ended', async () => {
  const order = await placeOrder();
  await ok(
    operator.post(`${order.path}/fail`, { reason: 'Closed', occurred_at: '2001-01-01T00:00:00Z' }),
  );
  expect((await ok(order.link.get('/tracking'))).status).toBe('failed');
  const aDayOn =
    "UPDATE delivery_orders SET closed_at = closed_at - interval '24 hours' WHERE id = $1";
  await query(stack.service('delivery').settings.DATABASE_URL, aDayOn, [order.id]);
  expect(await outcome(order.link.get('/tracking'))).toEqual([401, 'link_invalid']);
  expect(await outcome(new Api(stack.url).get(`~/track/${order.token}`))).toEqual([
    410,
    'link.expired',
  ]);
  expect((await ok(operator.get(order.path))).tracking_url).toBeNull();
});

test('simulate orders plays every kind of order to its end', async () => {
  const tenant = await ok(stack.api(stack.adminKey).post('/tenants', { name: 'south' }));
  const run = await doorstep([
    'simulate',
    'orders',
    '--url',
    stack.url,
    '--key',
    tenant.operator_key,
    '--count',
    '8',
    '--rate',
    '20',
  ]);
  expect(run).toEqual({ code: 0, output: expect.stringContaining('8 orders in') });
  const { data } = await ok(stack.api(tenant.operator_key).get('/delivery-orders'));
  expect(data.map((order) => order.status).sort()).toEqual([
    'cancelled',
    ...Array(4).fill('delivered'),
    'failed',
  ]);
  expect(data.filter((order) => order.proof_event_id)).toHaveLength(2);
});
