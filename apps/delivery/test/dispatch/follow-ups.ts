import { newId } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';
import { inMinutes, newChain } from './chain.js';

export function followUps(setting) {
  async function withDriver() {
    const chain = await newChain(setting.service);
    const shift = await chain.hire('a');
    async function take(order, last, body = {}) {
      await chain.command(order, 'assign', { driver_id: 'a' });
      await chain.command(order, 'dispatch');
      return chain.command(order, last, body);
    }
    const post = (order, name, body?) =>
      chain.operator.post(`/delivery-orders/${order.id}/${name}`, body);
    return { ...chain, shift, take, post };
  }

  test('a failed delivery is tried again once, and each attempt names the first', async () => {
    const chain = await withDriver();
    const terms = {
      if_no_answer: 'call_then_return',
      amount_due: '9.00',
      items: [{ name: 'Soup' }],
      promised_at: inMinutes(-5),
    };
    const first = await chain.order(1, terms);
    expect(await outcome(chain.post(first, 'retry'))).toEqual([409, 'delivery.wrong_status']);
    await chain.take(first, 'fail', { reason: 'Nobody in' });
    const answers = await Promise.all([chain.post(first, 'retry'), chain.post(first, 'retry')]);
    expect(answers.map(({ body }) => body.code).sort()).toEqual([
      'delivery.already_retried',
      undefined,
    ]);
    const second = answers.find(({ status }) => status === 201).body;
    expect(second).toMatchObject({
      ...terms,
      promised_at: null,
      status: 'pending',
      order_id: first.order_id,
      destination: first.destination,
      previous_attempt_id: first.id,
    });
    expect(await chain.reread(first)).toMatchObject({
      status: 'failed',
      next_attempt_id: second.id,
    });

    await chain.take(second, 'fail', { reason: 'Wrong house' });
    expect(
      await chain.command(second, 'retry', { destination: { street: '12 Other Road' } }),
    ).toMatchObject({
      destination: { street: '12 Other Road', city: 'Sample', latitude: null },
      first_attempt_id: first.id,
      previous_attempt_id: second.id,
    });
  });

  test('goods are returned after a failure, from an offline queue in any order too', async () => {
    const chain = await withDriver();
    const order = await chain.order(1);
    await chain.command(order, 'assign', { driver_id: 'a' });
    expect(await outcome(chain.post(order, 'return'))).toEqual([409, 'delivery.wrong_status']);
    const step = (type, data = {}) => ({
      id: newId(),
      type,
      data,
      delivery_order_id: order.id,
      occurred_at: inMinutes(0),
    });
    const sync = async (...operations) =>
      (await ok(chain.as('driver', 'a').post('/drivers/a/sync', { operations }))).results;
    const back = step('return');
    expect(await sync(back)).toMatchObject([{ outcome: 'deferred' }]);
    await sync(step('fail', { reason: 'Nobody in' }));
    expect(await chain.command(order, 'return')).toMatchObject({
      returned_at: back.occurred_at,
      flagged: false,
    });

    const calledOff = await chain.take(await chain.order(1), 'cancel', { reason: 'No' });
    expect(await sync({ ...step('return'), delivery_order_id: calledOff.id })).toEqual([
      { id: expect.any(String), outcome: 'applied' },
    ]);
  });

  test('a cash-up counts the cash of a shift, and a payment that comes after it goes into the next', async () => {
    const chain = await withDriver();
    const deliver = async (amount_due) =>
      chain.take(await chain.order(1, { amount_due }), 'confirm');
    const [whole, short, card, late] = [
      await deliver('20.50'),
      await deliver(10),
      await deliver(7),
      await deliver(3),
    ];
    expect(await outcome(chain.post(await deliver(null), 'payment', { method: 'cash' }))).toEqual([
      400,
      'delivery.amount_required',
    ]);
    expect(await chain.command(whole, 'payment', { method: 'cash', tip: 2 })).toMatchObject({
      amount_paid: '20.50',
      amount_due: '0.00',
    });
    expect((await chain.command(short, 'payment', { method: 'cash', amount: 8 })).amount_due).toBe(
      '2.00',
    );
    await chain.command(card, 'payment', { method: 'card' });

    expect(await chain.command(await deliver(4), 'payment', { tip: 0 })).toMatchObject({
      payment_method: 'other',
      amount_paid: '4.00',
    });

    const path = `/shifts/${chain.shift.id}/cash-up`;
    expect(await ok(chain.as('driver', 'a').get(path))).toMatchObject({
      expected: '28.50',
      card: '7.00',
      tips: '2.00',
      counted: null,
      unpaid: [
        { delivery_order_id: short.id, amount_due: '2.00' },
        { delivery_order_id: late.id, amount_due: '3.00' },
      ],
    });
    expect(await outcome(chain.operator.post(path, { counted: 28, expected: 20.5 }))).toEqual([
      409,
      'shift.cash_changed',
    ]);
    expect((await ok(chain.operator.post(path, { counted: 28 }))).difference).toBe('-0.50');
    expect(await outcome(chain.operator.post(path, { counted: 1 }))).toEqual([
      409,
      'shift.cashed_up',
    ]);

    await chain.command(late, 'payment', { method: 'cash' });
    const next = await ok(chain.operator.post('/drivers/a/shifts', { location_ids: ['main'] }));
    const expectedIn = async (id) =>
      (await ok(chain.operator.get(`/shifts/${id}/cash-up`))).expected;
    expect([await expectedIn(chain.shift.id), await expectedIn(next.id)]).toEqual([
      '28.50',
      '3.00',
    ]);
  });

  test('a revoked link stops working, and the customer is sent the new one', async () => {
    const chain = await withDriver();
    const first = await chain.order(1);
    const [second, third] = [
      await chain.command(first, 'revoke-link'),
      await chain.command(first, 'revoke-link'),
    ];
    const open = ({ tracking_url }) =>
      outcome(
        setting.service.as('anonymous').get(`~/internal/links/${tracking_url.split('/').at(-1)}`),
      );
    expect(await Promise.all([first, second, third].map(open))).toEqual([
      [410, 'link.revoked'],
      [410, 'link.revoked'],
      [200, undefined],
    ]);
    const sent = await setting.service.published('notifications.private');
    expect(sent.filter((event) => event.tenant_id === chain.tenantId)).toHaveLength(3);
  });
}
