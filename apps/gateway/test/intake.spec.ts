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
