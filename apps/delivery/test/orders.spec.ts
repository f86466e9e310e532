import { newId } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';
import { details, useFleet } from './fleet.js';

const fleet = useFleet();
const { create, command, reread, storyOf, prove } = fleet;

test("an order is created, assigned, reassigned, dispatched, and delivered by its driver's proof", async () => {
  const destination = { ...details().destination, latitude: 47.37688649, longitude: 8.5417 };
  const order = await create({ destination });
  expect(order).toMatchObject({
    status: 'pending',
    driver_id: null,
    customer: details().customer,
    destination: { ...destination, latitude: 47.376886 },
  });
  for (const driver_id of ['south', 'north', 'north'])
    await ok(command(order, 'assign', { driver_id }));
  const north = fleet.service.as('driver', { subject: 'north' });
  expect(
    await ok(command(order, 'dispatch', { occurred_at: '2001-01-01T01:00:00+01:00' }, north)),
  ).toMatchObject({
    status: 'in_transit',
    dispatched_at: '2001-01-01T00:00:00.000Z',
  });

  await prove(order, 'south');
  await prove(order, 'north', new Date(Date.parse(order.created_at) - 1));
  expect((await reread(order)).status).toBe('in_transit');
  const proof_event_id = await prove(order, 'north');
  await prove(order, 'north');
  expect(await reread(order)).toMatchObject({ status: 'delivered', proof_event_id });
  expect(await storyOf(order)).toEqual([
    'created',
    'assigned',
    'reassigned',
    'dispatched',
    'work_flagged',
    'confirmed',
  ]);
  expect(JSON.stringify(await fleet.service.published())).not.toMatch(/555 0100|Example|عميل/);
});

test('an order has one open delivery order, and can have another once that is over', async () => {
  const body = details();
  const answers = await Promise.all(
    Array.from({ length: 10 }, () => fleet.operator.post('/delivery-orders', body)),
  );
  expect(answers.map((answer) => answer.status).sort()).toEqual([201, ...Array(9).fill(409)]);
  const order = answers.find((answer) => answer.status === 201).body;
  await ok(command(order, 'assign', { driver_id: 'north' }));
  await prove(order, 'north');
  expect((await create(body)).id).not.toBe(order.id);
});

test('a command that the status does not allow is refused, naming the status', async () => {
  const order = await create();
  expect((await command(order, 'dispatch')).body).toMatchObject({
    status: 409,
    detail: 'A delivery order that is pending cannot be dispatched.',
  });
  expect(await outcome(command(order, 'assign', { driver_id: 'ghost' }))).toEqual([
    404,
    'driver.not_found',
  ]);
  await ok(command(order, 'assign', { driver_id: 'north' }));
  const racing = await Promise.all([1, 2, 3].map(() => command(order, 'dispatch')));
  expect(racing.map((answer) => answer.status).sort()).toEqual([200, 409, 409]);
  expect(await storyOf(order)).toEqual(['created', 'assigned', 'dispatched']);
});

test("another tenant's order, or another driver's, does not exist", async () => {
  const order = await create();
  await ok(command(order, 'assign', { driver_id: 'north' }));
  for (const as of [
    fleet.service.as('operator', { tenantId: newId() }),
    fleet.service.as('driver', { subject: 'south' }),
  ]) {
    expect((await as.get(`/delivery-orders/${order.id}`)).status).toBe(404);
    expect((await command(order, 'dispatch', {}, as)).status).toBe(404);
    expect((await ok(as.get('/delivery-orders?driver_id=north'))).data).toEqual([]);
    expect((await as.get('/drivers/north')).status).toBe(404);
  }
});

test('a list is paged, newest first', async () => {
  const as = fleet.service.as('operator', { tenantId: newId() });
  const ids = [];
  for (let n = 0; n < 4; n++) ids.unshift((await ok(as.post('/delivery-orders', details()))).id);
  const first = await ok(as.get('/delivery-orders?limit=2&status=pending'));
  const second = await ok(as.get(`/delivery-orders?limit=2&cursor=${first.next_cursor}`));
  expect([...first.data, ...second.data].map((order) => order.id)).toEqual(ids);
  expect(second.next_cursor).toBeNull();
  expect((await as.get('/delivery-orders?cursor=nonsense&limit=0')).body.errors).toHaveLength(2);
});
