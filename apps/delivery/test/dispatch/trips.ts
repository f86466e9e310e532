import { systemOrigin } from '@doorstep/messaging';
import { ok, outcome, waitFor } from '@doorstep/testing';
import { Offers } from '../../src/trips/offers.js';
import { inMinutes, minutesUntil, newChain } from './chain.js';

const isWith = (id) => (order) => order.driver_id === id;

export function trips(setting) {
  const automatic = (more = {}) => newChain(setting.service, { mode: 'automatic', ...more });
  const runOutOfTime = ({ tenantId }) =>
    setting.service.pool.query(
      'UPDATE dispatch_trips SET answer_by = now() WHERE tenant_id = $1 AND answer_by IS NOT NULL',
      [tenantId],
    );

  test('neighbours go out together as a run, and leaving accepts the trip', async () => {
    const chain = await automatic();
    const [far, near] = [await chain.order(3), await chain.order(2.5)];
    expect(await chain.until(far, (order) => order.needs_driver)).toMatchObject({
      dispatch_note: 'No driver is available at this restaurant.',
    });
    await chain.hire('a');
    expect(await chain.until(far, isWith('a'))).toMatchObject({
      needs_driver: false,
      dispatch_note: null,
    });
    const work = await ok(chain.as('driver', 'a').get('/drivers/a/sync'));
    const stops = [{ delivery_order_id: near.id }, { delivery_order_id: far.id }];
    expect(work).toMatchObject({ runs: [{ stops }], trips: [{ status: 'offered', stops }] });
    expect(work.trips[0].reason).toContain('2 orders go together');

    await chain.command(near, 'dispatch');
    await runOutOfTime(chain);
    await chain.planned();
    expect(await chain.trips()).toMatchObject([{ status: 'accepted', answer_by: null }]);
    expect((await chain.reread(far)).driver_id).toBe('a');
    const alerts = (await chain.events(/needs_driver/)).filter(
      ({ payload }) => payload.delivery_order_id === far.id,
    );
    expect(alerts).toHaveLength(1);
  });

  test('a trip that is declined or ignored goes to the next driver, and then raises an alert', async () => {
    const chain = await automatic();
    for (const [km, id] of ['first', 'second'].entries()) await chain.hire(id, km * 2);
    const order = await chain.order(1);
    const { trip_id } = await chain.until(order, isWith('first'));
    const answer = (id, name) => chain.as('driver', id).post(`/trips/${trip_id}/${name}`);
    expect(await outcome(answer('second', 'decline'))).toEqual([404, 'trip.not_found']);
    expect((await ok(answer('first', 'decline'))).status).toBe('declined');
    expect(await outcome(answer('first', 'accept'))).toEqual([409, 'trip.wrong_status']);
    await chain.until(order, isWith('second'));
    await runOutOfTime(chain);
    expect(await chain.until(order, (each) => each.needs_driver)).toMatchObject({
      status: 'pending',
      dispatch_note: 'Every driver at this restaurant has declined it.',
    });
    expect((await chain.events(/trip.declined/)).map(({ payload }) => payload.ignored)).toEqual([
      false,
      true,
    ]);

    // What the second driver did offline meanwhile is kept for the dispatcher.
    const operations = [
      { id: '1', type: 'confirm', delivery_order_id: order.id, occurred_at: inMinutes(0) },
    ];
    const { results } = await ok(
      chain.as('driver', 'second').post('/drivers/second/sync', { operations }),
    );
    expect(results).toMatchObject([{ code: 'delivery.reassigned_meanwhile', flagged: true }]);
  });

  test.each(['planned', 'other'])(
    "a dispatcher's choice of the %s driver outlasts the trip's deadline",
    async (chosen) => {
      const chain = await automatic();
      await chain.hire('planned');
      await chain.hire('other', 4);
      const order = await chain.order(1);
      await chain.until(order, isWith('planned'));
      await chain.command(order, 'assign', { driver_id: chosen });
      await runOutOfTime(chain);
      await chain.planned();
      expect(await chain.reread(order)).toMatchObject({ driver_id: chosen, trip_id: null });
      expect(await chain.trips()).toMatchObject([{ status: 'withdrawn' }]);
    },
  );

  test('an order waits for its food or its slot, and goes when the kitchen says that it is ready', async () => {
    const chain = await automatic();
    await chain.hire('a');
    const cooking = await chain.order(1, { ready_at: inMinutes(30) });
    const [soon, tomorrow] = [
      await chain.order(1, { requested_at: inMinutes(90) }),
      await chain.order(1, { requested_at: inMinutes(1440) }),
    ];
    await chain.planned();
    expect(await Promise.all([cooking, soon, tomorrow].map(chain.reread))).toMatchObject([
      {
        status: 'pending',
        needs_driver: false,
        dispatch_note: expect.stringContaining('Nobody need leave for 28 minutes.'),
      },
      { status: 'pending', needs_driver: false },
      {
        status: 'pending',
        needs_driver: false,
        dispatch_note: 'It is scheduled, and waits until it is due.',
      },
    ]);
    await chain.command(soon, 'ready');
    await chain.command(cooking, 'ready');
    await chain.until(cooking, isWith('a'));
    expect((await chain.reread(soon)).status).toBe('pending');
  });

  test('an order waits for a driver who is nearly done, but not for one who is stuck', async () => {
    const chain = await automatic();
    await chain.hire('stuck', 0.1);
    await chain.hire('distant', 4);
    const held = await chain.until(await chain.order(0.1), isWith('stuck'));
    await chain.command(held, 'dispatch');
    const order = await chain.order(1);
    await chain.planned();
    expect((await chain.reread(order)).dispatch_note).toContain('The driver is free in 4 minutes');
    const longAgo =
      "UPDATE delivery_orders SET (created_at, assigned_at) = (now() - interval '30 min', now() - interval '30 min') WHERE id = $1";
    await setting.service.pool.query(longAgo, [held.id]);
    await chain.until(order, isWith('distant'));
  });

  test('a driver who was given an order for tonight takes trips until then', async () => {
    const chain = await automatic();
    await chain.hire('a');
    await chain.command(await chain.order(1, { requested_at: inMinutes(300) }), 'assign', {
      driver_id: 'a',
    });
    const order = await chain.until(await chain.order(1), isWith('a'));
    await chain.planned();
    expect(minutesUntil((await chain.reread(order)).eta)).toBe(9);
  });

  test('nobody is sent who is off shift, works elsewhere or has no room', async () => {
    const chain = await automatic();
    await chain.open('other');
    await ok(chain.operator.post(`/shifts/${(await chain.hire('gone')).id}/end`));
    await ok(chain.operator.post('/drivers', { id: 'away', name: 'Away' }));
    await ok(chain.operator.post('/drivers/away/shifts', { location_ids: ['other'] }));
    const orders = [await chain.order(2), await chain.order(2)];
    await chain.hire('small', 0, { vehicle: { capacity: 1 } });
    await chain.planned();
    const drivers = (await Promise.all(orders.map(chain.reread))).map((order) => order.driver_id);
    expect(drivers.sort()).toEqual([null, 'small']);
  });

  test('a suggestion waits for a dispatcher, who can take it or ask for another', async () => {
    const chain = await newChain(setting.service, { mode: 'suggest' });
    await chain.hire('first');
    await chain.hire('second', 2);
    const order = await chain.order(1);
    const suggestionFor = (id) =>
      waitFor(
        'a suggestion',
        async () => (await chain.trips(`status=suggested&driver_id=${id}`))[0],
      );
    const first = await suggestionFor('first');
    await chain.planned();
    expect(await chain.trips()).toMatchObject([{ id: first.id, status: 'suggested' }]);
    expect((await ok(chain.as('driver', 'first').get('/trips'))).data).toEqual([]);
    expect((await chain.reread(order)).status).toBe('pending');

    await ok(chain.operator.post(`/trips/${first.id}/dismiss`));
    const second = await suggestionFor('second');
    expect(await ok(chain.operator.post(`/trips/${second.id}/assign`))).toMatchObject({
      status: 'offered',
      answer_by: null,
    });
    expect(await chain.reread(order)).toMatchObject({ driver_id: 'second', trip_id: second.id });
    expect(await outcome(chain.operator.post(`/trips/${first.id}/assign`))).toEqual([
      409,
      'trip.outdated',
    ]);
  });

  test('two planners with the same stale plan put an order in one trip', async () => {
    const chain = await automatic();
    for (const id of ['a', 'b']) await chain.hire(id);
    const order = await chain.order(1, { ready_at: inMinutes(60) });
    const offers = setting.service.running.app.get(Offers);
    const plan = (driverId) => ({
      driverId,
      locationId: 'main',
      orders: [{ id: order.id, version: 1 }],
      heldOrderIds: [],
      reason: 'Stale',
    });
    const origin = systemOrigin('planner', chain.tenantId);
    const results = await Promise.allSettled(
      ['a', 'b', 'a', 'b'].map((id) => offers.offer(origin, plan(id))),
    );
    expect(results.map((result) => result.reason?.code ?? 'offered').sort()).toEqual([
      'offered',
      ...Array(3).fill('trip.outdated'),
    ]);
    expect(await chain.trips()).toHaveLength(1);
  });
}
