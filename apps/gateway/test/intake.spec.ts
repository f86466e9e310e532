import { randomHex } from '@doorstep/kernel';
import { Api, ok, TestService } from '@doorstep/testing';
import { gateway } from '../src/gateway.module.js';

const ADMIN_KEY = randomHex(32);
let service, tenant, operator;
beforeAll(async () => {
  service = await TestService.start(gateway, { ADMIN_KEY });
  tenant = await ok(Api.withKey(service.url, ADMIN_KEY).post('/tenants', { name: 'north' }));
  operator = Api.withKey(service.url, tenant.operator_key);
});
afterAll(() => service.stop());

const paid = (paymentAmount) => ({
  event_id: 'till-1',
  event_type: 'TableOrder.PaymentProcessed',
  occurred_at: '2026-03-01T19:30:00+01:00',
  payload: { tableOrderId: 7, orderPayment: { paymentAmount }, unknownField: true },
});

test("an event reaches its topic under the sender's id and the key's tenant", async () => {
  const answer = await operator.post('/events', { ...paid('12.50'), tenant_id: 'another' });
  expect([answer.status, answer.body]).toEqual([202, { event_id: 'till-1', status: 'accepted' }]);
  expect(answer.headers.get('x-ignored-fields')).toBe('payload.unknownField, tenant_id');
  expect(await service.published('front-of-house.events')).toEqual([
    expect.objectContaining({
      event_id: 'till-1',
      tenant_id: tenant.id,
      occurred_at: '2026-03-01T18:30:00.000Z',
      payload: { tableOrderId: '7', orderPayment: { paymentAmount: '12.50' } },
    }),
  ]);
});

test("an unknown type, or one of Doorstep's own, is ignored", async () => {
  for (const event_type of ['OnlineOrder.ItemAddedToCart', 'delivery.confirmed']) {
    expect((await ok(operator.post('/events', { ...paid(1), event_type }))).status).toBe('ignored');
  }
  expect(await service.published('online-ordering.events')).toEqual([]);
  expect(await service.published('delivery.events')).toEqual([]);
});

test('a bad payload is refused, naming the field', async () => {
  const { status, body } = await operator.post('/events', paid(-1));
  expect([status, body.errors[0].field]).toEqual([400, 'payload.orderPayment.paymentAmount']);
});

test('a repeat is accepted, and other content under its id is refused, even in a race', async () => {
  const post = (amount, more = {}) =>
    operator.post('/events', { ...paid(amount), event_id: '1', ...more });
  const answers = await Promise.all([post(5), post(6)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([202, 409]);
  const [first, other] = answers[0].status === 202 ? [5, 6] : [6, 5];

  expect((await post(first, { occurred_at: new Date() })).status).toBe(202);
  expect((await post(other)).body).toMatchObject({
    code: 'event_id_reused',
    errors: [{ field: 'event_id' }],
  });
  const sent = (await service.published('front-of-house.events')).filter((e) => e.event_id === '1');
  expect(sent.map(({ payload }) => payload.orderPayment.paymentAmount)).toEqual([first, first]);
  // The web shop counts from 1 too, on a topic of its own.
  const browsed = { event_type: 'OnlineOrder.MenuBrowsed', payload: { onlineOrderId: 7 } };
  expect((await post(0, browsed)).status).toBe(202);
});

test("an event's amount is in the tenant's currency, and its float noise is no fault", async () => {
  const post = (amount) => operator.post('/events', { ...paid(amount), event_id: randomHex(8) });
  expect((await post(29.979999999999997)).status).toBe(202);
  expect((await post(29.975)).body.detail).toContain('USD, which has 2 decimals');
});
