import { newId } from '@doorstep/kernel';
import { ok } from '@doorstep/testing';
import fc from 'fast-check';
import { minute, operation, point, useFleet } from './fleet.js';

const fleet = useFleet();
const { command, reread, storyOf, list, sync } = fleet;
const outcomes = async (...sent) => (await sync(...sent)).map((result) => result.outcome);
const issue = { type: 'other', description: 'Gate locked' };

const at = fc.integer({ min: 0, max: 30 });
const points = fc.array(fc.tuple(at, fc.integer({ min: -3, max: 3 })), {
  minLength: 1,
  maxLength: 4,
});
const onTheRoad = fc.oneof(
  {
    weight: 3,
    arbitrary: points.map((all) => [
      'locations',
      { points: all.map(([n, north]) => point(n, north)) },
    ]),
  },
  fc.constantFrom('a', 'b').map((description) => ['issues', { type: 'other', description }]),
);
const ending = fc.constantFrom(
  [],
  [['confirm', { signature: 'S' }]],
  [
    ['confirm', {}],
    ['payment', { tip: '4.20' }],
  ],
  [['fail', { reason: 'Nobody home' }]],
);
const trip = fc
  .tuple(fc.array(onTheRoad, { maxLength: 4 }), ending)
  .map(([road, end]) => [['dispatch', {}], ...road, ...end]);
const shifts = fc.array(trip, { minLength: 1, maxLength: 2 }).chain((trips) => {
  const steps = trips.flatMap((each, stop) => each.map(([type, data]) => ({ stop, type, data })));
  const every = steps.map((_, index) => index);
  return fc.record({
    steps: fc.constant(steps),
    // The device's clock may be anywhere.
    minutes: fc.array(at, { minLength: steps.length, maxLength: steps.length }),
    sequence: fc
      .subarray(every)
      .chain((again) =>
        fc.shuffledSubarray([...every, ...again], { minLength: every.length + again.length }),
      ),
    cuts: fc.infiniteStream(fc.integer({ min: 1, max: 4 })),
  });
});

async function stateOf(order) {
  const own = { id: 0, order_id: 0, tracking_url: 0, created_at: 0, assigned_at: 0 };
  const state = await reread(order);
  return {
    ...state,
    ...own,
    issues: state.issues.map((each) => ({ ...each, id: 0, received_at: 0 })),
    trail: await list(order, 'trail'),
    events: (await list(order, 'history')).map((entry) => entry.type).sort(),
  };
}

test('any shuffling, splitting and repeating of a shift ends as sending it in order does', async () => {
  const property = fc.asyncProperty(shifts, async ({ steps, minutes, sequence, cuts }) => {
    const work = async (send) => {
      const orders = await Promise.all(
        [...new Set(steps.map((step) => step.stop))].map(() => fleet.assigned()),
      );
      const operations = steps.map(({ stop, type, data }, index) =>
        operation(orders[stop], type, minutes[index], data),
      );
      await send(operations);
      expect(await outcomes(operations)).toEqual(operations.map(() => 'duplicate'));
      return Promise.all(orders.map(stateOf));
    };
    const [inOrder, shuffled] = await Promise.all([
      work(async (operations) => {
        for (const each of operations) expect(await outcomes([each])).toEqual(['applied']);
      }),
      work(async (operations) => {
        const queue = sequence.map((index) => operations[index]);
        while (queue.length > 0) await sync(queue.splice(0, cuts.next().value));
      }),
    ]);
    expect(shuffled).toEqual(inOrder);
  });
  await fc.assert(property, { seed: 20260301, numRuns: 30 });
});

test.each([
  ['in one upload', (backlog) => [backlog]],
  ['one at a time', (backlog) => backlog.map((each) => [each])],
])(
  'a backlog across the destination, sent newest first %s, gives one arrival',
  async (_, split) => {
    const order = await fleet.inTransit();
    const backlog = [3, 1, 0.5, 0, -0.5, -1, -3].map((north, n) =>
      operation(order, 'locations', n, { points: [point(n, north)] }),
    );
    for (const upload of split(backlog.reverse())) await sync(upload);
    expect(await storyOf(order)).toEqual(['created', 'assigned', 'dispatched', 'arrived']);
    expect(await reread(order)).toMatchObject({
      arrived_at: minute(2),
      last_position: point(6, -3),
    });
  },
);

test('what comes early waits, and is applied whichever way its moment comes', async () => {
  const order = await fleet.assigned();
  const early = [operation(order, 'payment', 9, { tip: 1 }), operation(order, 'confirm', 8)];
  expect(await outcomes(early)).toEqual(['deferred', 'deferred']);
  expect(await outcomes(early)).toEqual(['deferred', 'deferred']);
  expect(await ok(command(order, 'dispatch'))).toMatchObject({
    status: 'delivered',
    delivered_at: minute(8),
    tip: '1.00',
  });
  expect(await outcomes(early)).toEqual(['duplicate', 'duplicate']);
  expect((await storyOf(order)).slice(-2)).toEqual(['confirmed', 'payment_recorded']);
});

test('a backlog is whole even if its proof got here first, or last', async () => {
  const shift = (order) => [
    operation(order, 'dispatch', 0),
    operation(order, 'confirm', 8, { signature: 'S' }),
    operation(order, 'payment', 9, { tip: 1 }),
  ];
  const whole = { status: 'delivered', dispatched_at: minute(0), signature: 'S', tip: '1.00' };
  const [first, last] = await Promise.all(
    [1, 2].map(() => fleet.assigned({ requires_proof: true })),
  );
  await fleet.prove(first, 'north');
  expect(await outcomes(shift(first))).toEqual(['applied', 'applied', 'applied']);
  expect(await outcomes(shift(last))).toEqual(['applied', 'refused', 'deferred']);
  await fleet.prove(last, 'north');
  for (const order of [first, last]) expect(await reread(order)).toMatchObject(whole);
});

test('one bad operation is refused by itself', async () => {
  const [order, others] = [await fleet.assigned(), await fleet.create()];
  const good = operation(order, 'dispatch', 0, { unknown: 'a\0\ud800' });
  const results = await sync([
    null,
    operation(order, 'locations', 1, { points: [{ ...point(1, 1), latitude: 91 }] }),
    { ...operation(order, 'confirm', 2), occurred_at: '2026-02-30T00:00:00Z' },
    operation(order, 'payment', 3, { tip: -1 }),
    operation(order, 'cancel', 3, { reason: 'x' }),
    operation(others, 'issues', 4, issue),
    operation({ id: newId() }, 'dispatch', 4),
    operation(order, 'payment', 5, { unknown: 'a\0\ud800' }),
    good,
    good,
    { ...good, type: 'confirm' },
  ]);
  expect(results.map(({ outcome, code, errors }) => [outcome, errors?.[0].field ?? code])).toEqual([
    ['refused', ''],
    ['refused', 'data.points.0.latitude'],
    ['refused', 'occurred_at'],
    ['refused', 'data.tip'],
    ['refused', 'type'],
    ['refused', 'delivery.not_found'],
    ['refused', 'delivery.not_found'],
    ['deferred', 'operation.waiting'],
    ['applied', undefined],
    ['duplicate', undefined],
    ['refused', 'operation.id_reused'],
  ]);
});

test('uploads that race apply an operation once', async () => {
  const order = await fleet.assigned();
  const sent = [operation(order, 'issues', 1, issue)];
  const all = await Promise.all([1, 2, 3, 4].map(() => outcomes(sent)));
  expect(all.flat().sort()).toEqual(['applied', 'duplicate', 'duplicate', 'duplicate']);
  expect((await reread(order)).issues).toHaveLength(1);
});

test.each([
  ['cancel', 'delivery.cancelled_meanwhile', 'cancelled'],
  ['assign', 'delivery.reassigned_meanwhile', 'assigned'],
])('work that a %s overtook is kept and flagged', async (name, code, status) => {
  const order = await fleet.assigned();
  const [waiting, late] = [
    operation(order, 'confirm', 8, { signature: 'S' }),
    operation(order, 'locations', 7, { points: [point(7, 0)] }),
  ];
  await sync([waiting]);
  await ok(command(order, name, { reason: 'Too late', driver_id: 'south' }));
  expect(await sync([waiting, late])).toEqual([
    { id: waiting.id, outcome: 'refused', code, flagged: true },
    { id: late.id, outcome: 'applied', code, flagged: true },
  ]);
  const flagged = async () =>
    (await ok(fleet.operator.get('/delivery-orders?flagged=true&limit=1'))).data[0];
  expect(await flagged()).toMatchObject({
    id: order.id,
    status,
    last_position: null,
    arrived_at: null,
  });
  expect(await list(order, 'trail')).toEqual([{ ...point(7, 0), driver_id: 'north' }]);
  expect((await list(order, 'operations'))[0]).toMatchObject({
    type: 'confirm',
    data: { signature: 'S' },
    occurred_at: minute(8),
    code,
  });
  await ok(command(order, 'review', { note: 'Called the driver' }));
  await sync([waiting, late]);
  expect((await flagged())?.id).not.toBe(order.id);
  expect((await storyOf(order)).slice(-2)).toEqual(['work_flagged', 'work_reviewed']);
});

test("a driver downloads their own open work, and never a link or another's queue", async () => {
  await ok(fleet.operator.post('/drivers', { id: 'east', name: 'east' }));
  const [open, over] = [await fleet.create(), await fleet.create()];
  for (const order of [open, over]) await ok(command(order, 'assign', { driver_id: 'east' }));
  await ok(command(over, 'cancel', { reason: 'x' }));
  const east = fleet.driver('east');
  const work = await ok(east.get('/drivers/east/sync'));
  expect(work.delivery_orders).toEqual([{ ...(await reread(open)), tracking_url: undefined }]);
  const seen = [
    work,
    await ok(command(open, 'dispatch', {}, east)),
    await ok(fleet.service.as('auditor').get('/delivery-orders')),
  ];
  expect(open.tracking_url).toContain('/track/dsl_');
  expect(JSON.stringify(seen)).not.toMatch(/dsl_|tracking_url/);
  expect((await east.get('/drivers/north/sync')).status).toBe(404);
  expect((await east.post('/drivers/north/sync', { operations: [] })).status).toBe(404);
  expect((await fleet.driver('north').get(`/delivery-orders/${open.id}/trail`)).status).toBe(404);
});
