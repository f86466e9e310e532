import { ok, outcome } from '@doorstep/testing';
import { DOOR, minute, operation, point, useFleet } from './fleet.js';

const fleet = useFleet();
const { command, reread, storyOf, list } = fleet;
const issue = { type: 'traffic_delay', description: 'Bridge is up' };

test('each command yields its own event, and an issue ends nothing', async () => {
  const order = await fleet.assigned();
  const north = fleet.driver('north');
  await ok(command(order, 'dispatch', { occurred_at: minute(0) }, north));
  expect(await outcome(command(order, 'payment', {}, north))).toEqual([
    409,
    'delivery.wrong_status',
  ]);
  expect((await ok(command(order, 'issues', issue, north))).status).toBe('in_transit');
  await ok(command(order, 'locations', { points: [point(5, 0)] }, north));
  await ok(command(order, 'confirm', { signature: '顧客' }, north));
  expect(await ok(command(order, 'payment', { tip: 2.5 }, north))).toMatchObject({
    status: 'delivered',
    signature: '顧客',
    tip: '2.50',
    issues: [{ ...issue, driver_id: 'north' }],
  });
  expect(await outcome(command(order, 'payment', {}, north))).toEqual([
    409,
    'delivery.already_paid',
  ]);
  await ok(command(order, 'issues', issue));
  const story = [
    'created',
    'assigned',
    'dispatched',
    'issue_reported',
    'arrived',
    'confirmed',
    'payment_recorded',
    'issue_reported',
  ];
  expect(await storyOf(order)).toEqual(story);
  expect((await fleet.service.published('delivery.locations')).at(-1)).toMatchObject({
    event_type: 'delivery.location_recorded',
    payload: { driver_id: 'north', count: 1, newest: point(5, 0) },
  });
  const history = await list(order, 'history');
  expect(history.map((entry) => entry.type)).toEqual(story.map((step) => `delivery.${step}`));
  expect(history[2]).toMatchObject({ occurred_at: minute(0), actor_role: 'driver' });
  expect(history[2].received_at >= order.created_at).toBe(true);
});

const reason = { reason: 'Nobody home' };
const requiring = { requires_proof: true };
test.each([
  ['a confirmation', 'confirmed', {}, (order) => ok(command(order, 'confirm'))],
  [
    'a queued confirmation',
    'confirmed',
    {},
    (order) => fleet.sync([operation(order, 'confirm', 9)]),
  ],
  ['a proof', 'confirmed', requiring, (order) => fleet.prove(order, 'north')],
  [
    'an override',
    'confirmed',
    requiring,
    (order) => ok(command(order, 'confirm', { override_reason: 'Flat phone' })),
  ],
  ['a failure', 'failed', {}, (order) => ok(command(order, 'fail', reason))],
  ['a queued failure', 'failed', {}, (order) => fleet.sync([operation(order, 'fail', 9, reason)])],
  ['a cancellation', 'cancelled', {}, (order) => ok(command(order, 'cancel', reason))],
])('%s publishes delivery.%s', async (_, event, terms, end) => {
  const order = await fleet.inTransit(terms);
  await end(order);
  const status = event === 'confirmed' ? 'delivered' : event;
  expect(await storyOf(order)).toEqual(['created', 'assigned', 'dispatched', event]);
  expect((await reread(order)).status).toBe(status);
  for (const name of ['dispatch', 'confirm', 'fail', 'cancel', 'assign']) {
    const { body } = await command(order, name, { ...reason, driver_id: 'south' });
    expect(body).toMatchObject({ status: 409, detail: expect.stringContaining(`is ${status} `) });
  }
});

test('only an operator with a reason confirms without a required proof', async () => {
  const order = await fleet.inTransit(requiring);
  const override = { override_reason: 'Flat phone' };
  expect(await outcome(command(order, 'confirm'))).toEqual([409, 'delivery.proof_required']);
  expect((await command(order, 'confirm', override, fleet.driver('north'))).status).toBe(403);
  expect(await ok(command(order, 'confirm', override))).toMatchObject(override);
});

test('a proof that is heard of after the confirmation is attached', async () => {
  const order = await fleet.inTransit();
  await ok(command(order, 'confirm'));
  const proof_event_id = await fleet.prove(order, 'north');
  expect(await reread(order)).toMatchObject({ proof_event_id, flagged: false });
  expect((await storyOf(order)).slice(-2)).toEqual(['confirmed', 'proof_attached']);
});

test.each([
  ['locations', { points: [{ ...point(1, 1), latitude: 91 }] }, 'points.0.latitude'],
  [
    'locations',
    { points: [{ ...point(1, 1), recorded_at: '2026-02-30T00:00:00Z' }] },
    'points.0.recorded_at',
  ],
  ['payment', { tip: '-1' }, 'tip'],
  ['issues', { ...issue, description: 'a\0b' }, 'description'],
])('bad input to %s is refused, naming the field', async (name, body, field) => {
  const answer = await command(await fleet.inTransit(), name, body);
  expect([answer.status, answer.body.errors[0].field]).toEqual([400, field]);
});

test('points are kept once and paged in time order, and a late one leaves the position alone', async () => {
  const order = await fleet.inTransit();
  const ancient = { ...point(0, 30), recorded_at: '0001-01-01T00:00:00.001Z' };
  const ahead = { ...point(0, 30), recorded_at: '9999-12-31T23:59:59.999Z' };
  const points = [ancient, point(1, 22), point(1, 21), point(2, 20), ahead];
  await Promise.all(
    [...points, ...points]
      .reverse()
      .map((each) => ok(command(order, 'locations', { points: [each, each] }))),
  );
  const { last_position, eta } = await reread(order);
  expect(last_position).toEqual(point(2, 20));
  expect(Math.round((Date.parse(eta) - Date.parse(minute(2))) / 60_000)).toBe(6);

  const read = [];
  for (let query = 'limit=2'; query;) {
    const page = await ok(fleet.operator.get(`/delivery-orders/${order.id}/trail?${query}`));
    read.push(...page.data);
    query = page.next_cursor && `limit=2&cursor=${page.next_cursor}`;
  }
  expect(read).toEqual(
    [
      { ...ancient, doubt: 'too_early' },
      point(1, 21),
      point(1, 22),
      point(2, 20),
      { ...ahead, doubt: 'in_the_future' },
    ].map((each) => ({
      ...each,
      driver_id: 'north',
    })),
  );
});

test.each(['0001-01-01T00:00:00.000Z', '0049-06-01T00:00:00.000Z', '1970-01-01T00:00:00.000Z'])(
  'a clock that says %s is kept, and marked',
  async (occurred_at) => {
    const order = await fleet.assigned();
    await ok(command(order, 'dispatch', { occurred_at }));
    expect((await reread(order)).dispatched_at).toBe(occurred_at);
    expect((await list(order, 'history')).at(-1)).toMatchObject({
      occurred_at,
      doubt: 'too_early',
    });
  },
);

test('batches that race across the destination give one arrival', async () => {
  const order = await fleet.inTransit();
  await Promise.all(
    [9, 8, 7, 6, 5, 4].map((n) => ok(command(order, 'locations', { points: [point(n, 0)] }))),
  );
  expect((await storyOf(order)).filter((step) => step === 'arrived')).toEqual(['arrived']);
  expect(await reread(order)).toMatchObject({ arrived_at: minute(4), last_position: point(9, 0) });
});

test("a new street drops the old one's coordinates", async () => {
  const order = await fleet.create();
  const patch = async (destination) =>
    (await ok(fleet.operator.send('PATCH', `/delivery-orders/${order.id}`, { destination })))
      .destination;
  expect(await patch({ instructions: 'Ring' })).toMatchObject({ ...DOOR, instructions: 'Ring' });
  expect(await patch({ street: '2 Other Way' })).toMatchObject({ city: 'Zürich', latitude: null });
  expect(await patch({ street: '3 Other Way', ...DOOR })).toMatchObject(DOOR);
});

test("an ignored field is named, in a queued operation's data too", async () => {
  const operations = [operation(await fleet.assigned(), 'dispatch', 0, { speed: 3 })];
  const { headers } = await fleet.driver('north').post('/drivers/north/sync', { operations });
  expect(headers.get('x-ignored-fields')).toBe('operations[].data.speed');
});

test("a tip has the decimals of the tenant's currency, in a route and from a queue", async () => {
  const order = await fleet.assigned();
  await ok(command(order, 'dispatch'));
  await ok(command(order, 'confirm'));
  const paying = (currency) => fleet.service.as('operator', { currency });
  const path = `/delivery-orders/${order.id}/payment`;
  const message = expect.stringContaining('JPY, which has no decimals');

  const refused = await paying('JPY').post(path, { tip: '0.5' });
  expect([refused.status, refused.body.errors]).toEqual([400, [{ field: 'tip', message }]]);
  const operations = [operation(order, 'payment', 1, { tip: 0.5 })];
  const { results } = await ok(paying('JPY').post('/drivers/north/sync', { operations }));
  expect(results[0].errors).toEqual([{ field: 'data.tip', message }]);
  expect((await paying('USD').post(path, { tip: 1.125 })).status).toBe(400);

  await ok(paying('KWD').post(path, { tip: 1.125 }));
  expect((await reread(order)).tip).toBe('1.125');
});

describe('wrong positions and clocks', () => {
  const track = (order, ...points) => ok(command(order, 'locations', { points }));

  test('are kept and marked, and give no position, ETA or arrival', async () => {
    const order = await fleet.inTransit();
    const { eta } = await track(order, point(20, 50));
    await track(order, { ...point(21, 0), latitude: 0, longitude: 0 });
    await track(order, point(-300, 0));
    await track(order, point(20.1, 0));
    expect(await reread(order)).toMatchObject({
      last_position: point(20, 50),
      eta,
      arrived_at: null,
    });
    expect((await list(order, 'trail')).map(({ doubt }) => doubt)).toEqual([
      'too_early',
      undefined,
      'impossible_jump',
      'null_island',
    ]);
  });

  test('a wrong first fix is outvoted, and its arrival is taken back', async () => {
    const order = await fleet.inTransit();
    expect((await track(order, point(20, 0))).arrived_at).toBe(minute(20));
    await track(order, point(19.8, 90));
    await fleet.sync([operation(order, 'locations', 20, { points: [point(19.9, 89)] })]);
    expect(await reread(order)).toMatchObject({ last_position: point(19.9, 89), arrived_at: null });
    expect(
      (await fleet.service.published('delivery.locations')).filter(
        ({ payload }) => payload.corrects,
      ),
    ).not.toEqual([]);
  });

  test('a handover dated next year counts today, with no duration', async () => {
    const order = await fleet.inTransit({ location_id: 'wrong-clock' });
    await ok(command(order, 'confirm', { occurred_at: minute(600_000) }));
    const { data } = await ok(
      fleet.operator.get(`/figures?by=branch&branch_id=wrong-clock&to=${minute(60)}`),
    );
    expect(data).toMatchObject([{ delivered: 1, mean_delivery_seconds: null, road_seconds: 0 }]);
  });

  test('a destination at 0,0 has no coordinates', async () => {
    const nowhere = { street: '1 Sea Lane', city: 'Bern', latitude: 0, longitude: 0 };
    const none = { latitude: null, longitude: null };
    expect((await fleet.create({ destination: nowhere })).destination).toMatchObject(none);
    const patched = await ok(
      fleet.operator.send('PATCH', `/delivery-orders/${(await fleet.create()).id}`, {
        destination: nowhere,
      }),
    );
    expect(patched.destination).toMatchObject(none);
  });
});

test('an order is found by part of its number, name, phone or street, however typed', async () => {
  const { id, customer } = await fleet.create({
    order_id: 'Q\u200e-77_x',
    customer: { name: 'José O’Neill', phone: '+1 (816) 555-0142 ext. 12' },
    destination: { street: '9 Große Straße', city: 'Bern' },
  });
  expect(customer.phone_dialable).toBe('+18165550142;ext=12');
  const find = async (query) =>
    (await ok(fleet.operator.get(`/delivery-orders?search=${encodeURIComponent(query)}`))).data.map(
      (order) => order.id,
    );
  for (const query of ['jose', "o'neill JOSE", 'q-77_', '8165550142', '555.0142', 'grosse str']) {
    expect([query, await find(query)]).toEqual([query, [id]]);
  }
  for (const query of ['josef', '%', 'q_77']) expect(await find(query)).toEqual([]);
});

test('items give a total, and an emptied field is cleared', async () => {
  const items = [{ name: 'Ribs', quantity: 2, price: '9.99', notes: 'Hot' }];
  const order = await fleet.create({ items, amount_due: 5 });
  expect(order).toMatchObject({ items, total: '19.98', amount_due: '5.00' });
  const patch = (body) => ok(fleet.operator.send('PATCH', `/delivery-orders/${order.id}`, body));
  expect(
    await patch({ destination: { instructions: 'Ring', street: '1 O’EXAMPLE <b>Street</b>' } }),
  ).toMatchObject({ total: '19.98', destination: DOOR });
  expect(
    await patch({ destination: { instructions: ' ' }, items: null, amount_due: null }),
  ).toMatchObject({
    items: [],
    total: null,
    amount_due: null,
    destination: { instructions: null },
  });
});
