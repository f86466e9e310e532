import { queryOnce } from '@doorstep/local';
import { INNER_SERVICES } from '@doorstep/messages';
import { DoorstepClient, waitForReceipt } from '@doorstep/sdk';
import {
  createEventLog,
  Deployment,
  dispatchOrder,
  proveWithRetries,
  waitFor,
} from '@doorstep/testing';
import pMap from 'p-map';
import { delivered, hireDriver } from '../stories.js';

let deployment, log, subscription;
afterAll(async () => {
  await subscription?.stop();
  await log?.close();
  await deployment?.stop();
});

test('with two replicas of each service, restarted in turn under traffic, nothing is lost or doubled', async () => {
  const eventLog = await createEventLog('kafka');
  deployment = await Deployment.start(INNER_SERVICES, eventLog, {}, 2);
  const events = new Map();
  log = await eventLog.open();
  subscription = log.subscribe({
    group: 'witness',
    topics: ['delivery.events', 'proximity.events'],
    async handle(records) {
      for (const event of records.map(({ value }) => JSON.parse(value)))
        events.set(event.event_id, event);
    },
  });
  const { url, tenant } = deployment;
  const client = new DoorstepClient({ url, key: tenant.operator_key, retryForMs: 60_000 });
  const device = await hireDriver(client, 'north');
  const member = { customer_id: 'c-1', name: 'A Member', email: 'member@example.com' };
  const account = await client.post('/loyalty/accounts', member);

  const done = [];
  let isOver = false;
  const traffic = Promise.all(
    ['a', 'b'].map(async (lane) => {
      for (let n = 0; !isOver; n++) {
        const orderId = `${lane}-${n}`;
        const id = await dispatchOrder(client, device, orderId);
        const order = { id, eventId: await proveWithRetries(client, device, orderId, 30_000) };
        const payload = {
          tableOrderId: orderId,
          customerId: 'c-1',
          orderPayment: { paymentAmount: 7 },
        };
        const event = { event_id: orderId, event_type: 'TableOrder.PaymentProcessed', payload };
        await client.post('/events', { ...event, occurred_at: new Date() });
        await client.post('/menu/releases', {
          name: orderId,
          description: '',
          effective_date: '2030-01-01',
        });
        done.push({ ...order, orderId });
        // A pace that leaves the starting replica some of the machine.
        await delivered(client, order.id);
      }
    }),
  );
  for (const replica of deployment.replicas) {
    const before = done.length;
    await Promise.race([traffic, deployment.restart(replica)]);
    await Promise.race([traffic, waitFor('more traffic', () => done.length > before)]);
  }
  isOver = true;
  await traffic;

  const orderIds = done.map(({ orderId }) => orderId).sort();
  const receipts = await pMap(done, ({ eventId }) => waitForReceipt(client, eventId), {
    concurrency: 4,
  });
  expect(receipts.map(({ record }) => record.order_id).sort()).toEqual(orderIds);
  const ordersOf = (type) =>
    [...events.values()]
      .filter((e) => e.event_type === type)
      .map((e) => e.payload.order_id)
      .sort();
  for (const type of [
    'delivery.created',
    'delivery.dispatched',
    'proof.verified',
    'delivery.confirmed',
  ]) {
    await waitFor(type, () => ordersOf(type).length >= done.length);
    expect(ordersOf(type)).toEqual(orderIds);
  }
  const balance = async () => (await client.get(`/loyalty/accounts/${account.id}`)).balance;
  await waitFor('the points', async () => (await balance()) >= 7 * done.length);
  expect(await balance()).toBe(7 * done.length);
  const releases = await Array.fromAsync(client.list('/menu/releases'));
  expect(releases.map(({ name }) => name).sort()).toEqual(orderIds);
  for (const { settings } of deployment.services.values()) {
    expect(await queryOnce(settings.DATABASE_URL, 'SELECT FROM messaging.dead_letters')).toEqual(
      [],
    );
  }
}, 600_000);
