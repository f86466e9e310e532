import { DoorstepClient } from '@doorstep/sdk';
import { createEventLog, Deployment, EVENT_LOG_KINDS, waitFor } from '@doorstep/testing';
import { deliver, delivered, hireDriver } from './stories.js';

let stack;
beforeAll(async () => {
  const log = await createEventLog(EVENT_LOG_KINDS.at(-1));
  stack = await Deployment.start(['delivery', 'proximity', 'loyalty'], log);
}, 120_000);
afterAll(() => stack?.stop());

test('orders are delivered while Loyalty is stopped, and it catches up exactly', async () => {
  const client = new DoorstepClient({ url: stack.url, key: stack.tenant.operator_key });
  const device = await hireDriver(client, 'north');
  const member = { customer_id: 'c1', name: 'Sample Customer', email: 'member@example.com' };
  const path = `/loyalty/accounts/${(await client.post('/loyalty/accounts', member)).id}`;
  const send = (type, payload) =>
    client.post('/events', {
      event_id: crypto.randomUUID(),
      event_type: `OnlineOrder.${type}`,
      occurred_at: new Date(),
      payload,
    });
  const order = async (onlineOrderId) => {
    const onlinePayment = { onlinePaymentAmount: '19.99', onlineTransactionRef: 't' };
    await send('OnlinePaymentProcessed', { onlineOrderId, onlinePayment });
    await send('OnlineOrderSubmitted', { onlineOrderId, customerId: 'c1' });
  };
  const reaches = (points) =>
    waitFor('the points', async () => (await client.get(path)).balance >= points);

  await order('o0');
  await reaches(19);
  await stack.restart('loyalty', async () => {
    expect((await stack.api().get(path)).status).toBe(503);
    for (const n of [0, 1, 1, 2, 2, 3, 4]) await order(`o${n}`);
    await delivered(client, (await deliver(client, device, 'by-hand')).id);
  });
  await reaches(5 * 19);
  const log = await stack.eventLog.open();
  const topic = 'online-ordering.events';
  await waitFor(
    'the backlog',
    async () => (await log.lag('doorstep.loyalty', [topic])).get(topic) === 0,
  ).finally(() => log.close());

  const { recent_transactions } = await client.get(path);
  expect(recent_transactions.map(({ order_ref, points }) => [order_ref, points]).sort()).toEqual(
    [0, 1, 2, 3, 4].map((n) => [`o${n}`, 19]),
  );
}, 120_000);
