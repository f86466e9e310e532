import { once } from 'node:events';
import { createServer } from 'node:http';
import { newId } from '@doorstep/kernel';
import { ok, outcome, TestService, waitFor } from '@doorstep/testing';
import { delivery } from '../../src/delivery.module.js';
import { inMinutes, minutesUntil, newChain, north } from './chain.js';

const etaIs = (minutes) => (order) => order.eta && minutesUntil(order.eta) === minutes;

export function forecasts(setting) {
  test('the ETA counts the way to the pickup, the wait for the food, and the stops ahead', async () => {
    const chain = await newChain(setting.service);
    await chain.hire('a', -1);
    const [first, second] = [await chain.order(2), await chain.order(3)];
    await ok(
      chain.operator.post('/runs', { driver_id: 'a', delivery_order_ids: [first.id, second.id] }),
    );
    // 3 to the restaurant, 4 there, 6 on the road and 2 at the door; then 2 more, 3 and 2.
    await chain.until(first, etaIs(15));
    await chain.until(second, etaIs(22));

    const kitchen = chain.as('location', 'main');
    const move = (as) =>
      as.post(`/delivery-orders/${second.id}/ready`, { ready_at: inMinutes(20) });
    expect(await outcome(move(chain.as('location', 'other')))).toEqual([404, 'delivery.not_found']);
    expect(await ok(move(kitchen))).not.toHaveProperty('customer');
    await chain.until(first, etaIs(30));
    expect((await ok(kitchen.get('/restaurants/main/orders'))).data.map(({ id }) => id)).toEqual([
      first.id,
      second.id,
    ]);

    await chain.command(first, 'dispatch');
    await chain.command(first, 'locations', {
      points: [{ ...north(1), recorded_at: inMinutes(0) }],
    });
    await chain.until(first, etaIs(5));
    await chain.until(second, etaIs(12));
  });

  test('a lone fix or a destination on another continent gives no ETA in weeks', async () => {
    const chain = await newChain(setting.service, { mode: 'automatic' });
    await chain.hire('a', 5000);
    const [near, far] = [await chain.order(2), await chain.order(4000)];
    await chain.until(near, (each) => each.driver_id === 'a' && etaIs(12)(each));
    expect(await chain.until(far, (each) => each.needs_driver)).toMatchObject({
      eta: null,
      dispatch_note: 'Its coordinates are over 300 km away. Check them.',
    });
  });

  test('an order is at risk and then late, with one event for each, until it gets a new promise', async () => {
    const chain = await newChain(setting.service);
    await chain.hire('a');
    const order = await chain.order(5, { promised_at: inMinutes(40) });
    expect(await chain.until(order, etaIs(21))).toMatchObject({
      late: false,
      at_risk: false,
      status: 'pending',
    });
    await chain.command(order, 'ready', { ready_at: inMinutes(30) });
    await chain.until(order, ({ at_risk }) => at_risk);
    await setting.service.pool.query(
      'UPDATE delivery_orders SET promised_at = now() WHERE id = $1',
      [order.id],
    );
    await chain.planned();
    expect(await chain.reread(order)).toMatchObject({
      late: true,
      at_risk: false,
      needs_driver: false,
    });
    expect((await ok(chain.operator.get('/delivery-orders?alerted=true'))).data).toMatchObject([
      { id: order.id },
    ]);

    await ok(
      chain.operator.send('PATCH', `/delivery-orders/${order.id}`, { promised_at: inMinutes(35) }),
    );
    await chain.planned();
    const events = (await chain.events(/at_risk|late/)).filter(
      ({ payload }) => payload.delivery_order_id === order.id,
    );
    expect(events.map((event) => event.event_type)).toEqual([
      'delivery.at_risk',
      'delivery.late',
      'delivery.at_risk',
    ]);
    await chain.command(order, 'assign', { driver_id: 'a' });
    await chain.command(order, 'dispatch');
    expect(await chain.command(order, 'confirm')).toMatchObject({
      late: false,
      at_risk: false,
      eta: null,
    });
  });

  test('a tenant that has set nothing up gets no forecast, no driver and no new event', async () => {
    const [chain, tenantId] = [await newChain(setting.service), newId()];
    const operator = setting.service.as('operator', { tenantId });
    await ok(operator.post('/drivers', { id: 'a', name: 'A' }));
    const order = await ok(
      operator.post('/delivery-orders', chain.terms(2, { requested_at: inMinutes(-90) })),
    );
    await chain.planned();
    expect(await ok(operator.get(`/delivery-orders/${order.id}`))).toEqual(order);
    expect(order).toMatchObject({
      status: 'pending',
      eta: null,
      late: false,
      promised_at: null,
      restaurant: null,
    });
    expect((await ok(operator.get('/dispatch-policy'))).mode).toBe('manual');
    const events = (await setting.service.published()).filter(
      (event) => event.tenant_id === tenantId,
    );
    expect(events.map((event) => event.event_type)).toEqual(['driver.added', 'delivery.created']);
  });

  test('times are by road once OSRM has answered, and no trip waits for it', async () => {
    const held = [];
    const osrm = createServer((request, response) => {
      const query = new URL(request.url, 'http://osrm').searchParams;
      const [rows, columns] = ['sources', 'destinations'].map((name) => query.get(name).split(';'));
      const table = (value) => rows.map(() => columns.map(() => value));
      held.push(() =>
        response.end(
          JSON.stringify({ code: 'Ok', durations: table(1200), distances: table(9000) }),
        ),
      );
    });
    await once(osrm.listen(0, '127.0.0.1'), 'listening');
    const OSRM_TABLE_URL = `http://127.0.0.1:${osrm.address().port}/table/v1/driving`;
    const service = await TestService.start(delivery, { PLAN_EVERY_MS: '25', OSRM_TABLE_URL });
    try {
      const chain = await newChain(service, { mode: 'automatic' });
      await chain.hire('car');
      const order = await chain.order(2);
      await chain.until(order, (each) => each.driver_id === 'car' && etaIs(12)(each));
      await waitFor('a request', () => held.length > 0);
      held[0]();
      await chain.until(order, etaIs(26));
      // A bicycle takes the road's length at its own speed.
      await ok(chain.operator.send('PATCH', '/drivers/car', { vehicle: { type: 'bicycle' } }));
      await chain.until(order, etaIs(42));
    } finally {
      await service.stop();
      osrm.close().closeAllConnections();
    }
  });
}
