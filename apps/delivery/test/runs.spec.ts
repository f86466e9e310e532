import { once } from 'node:events';
import { createServer } from 'node:http';
import { newId } from '@doorstep/kernel';
import { freePort } from '@doorstep/local';
import { ok, outcome } from '@doorstep/testing';
import { useFleet } from './fleet.js';

const port = await freePort();
const osrm = { isUp: false, sizes: [] };
/** Eastward is short, and westward ten times as long. */
const server = createServer((request, response) => {
  if (!osrm.isUp) return response.writeHead(503).end();
  const url = new URL(request.url, 'http://127.0.0.1');
  const east = url.pathname.replace('/table/v1/driving/', '').split(';').map(parseFloat);
  const [from, to] = ['sources', 'destinations'].map((name) =>
    url.searchParams.get(name).split(';'),
  );
  const metres = (a, b) => Math.round((east[b] - east[a]) * (east[b] > east[a] ? 1e5 : -1e6));
  osrm.sizes.push(east.length);
  response.end(
    JSON.stringify({ code: 'Ok', distances: from.map((a) => to.map((b) => metres(a, b))) }),
  );
});
beforeAll(() => once(server.listen(port, '127.0.0.1'), 'listening'));
afterAll(() => server.close().closeAllConnections());
const fleet = useFleet({ OSRM_TABLE_URL: `http://127.0.0.1:${port}/table/v1/driving` });

const place = (east) => ({ latitude: 47, longitude: 8 + east / 100 });
const stopAt = (east, more = {}) =>
  fleet.create({
    destination: { street: '1 A&B Street', city: 'Bern', ...(east !== null && place(east)) },
    ...more,
  });
const idsOf = (orders) => orders.map((order) => order.delivery_order_id ?? order.id);
const runOf = (orders, driver_id = 'north') =>
  ok(fleet.operator.post('/runs', { driver_id, delivery_order_ids: idsOf(orders) }));
const optimize = (run, body) => ok(fleet.operator.post(`/runs/${run.id}/optimize`, body));

test('a run goes by great circle while the table service is away, and the download has its order', async () => {
  const [far, lost, near, middle] = await Promise.all([3, null, 1, 2].map((east) => stopAt(east)));
  const run = await optimize(await runOf([far, lost, near, middle]), { start: place(0) });
  expect(run).toMatchObject({ ordered_by: 'great_circle', distance_metres: 2275, status: 'open' });
  expect(idsOf(run.stops)).toEqual(idsOf([near, middle, far, lost]));
  expect(run.stops.map((stop) => stop.unlocated)).toEqual([false, false, false, true]);
  const destinations = run.stops.map((stop) =>
    new URL(stop.directions_url).searchParams.get('destination'),
  );
  expect(destinations).toEqual(['47,8.01', '47,8.02', '47,8.03', '1 A&B Street, Bern']);
  const download = await ok(fleet.driver('north').get('/drivers/north/sync'));
  expect(download.runs).toEqual([run]);
  expect(download.messages.slice(-2).map(({ kind }) => kind)).toEqual([
    'run_assigned',
    'run_changed',
  ]);
});

test('a pickup comes before its drop-off, whoever orders the run', async () => {
  const pickup = await stopAt(5, { kind: 'pickup' });
  const dropoff = await stopAt(1, { pickup_id: pickup.id });
  const run = await runOf([dropoff, pickup]);
  expect(idsOf(run.stops)).toEqual([pickup.id, dropoff.id]);
  expect(idsOf((await optimize(run, { start: place(0) })).stops)).toEqual([pickup.id, dropoff.id]);
  const reorder = (orders) =>
    outcome(fleet.operator.post(`/runs/${run.id}/reorder`, { delivery_order_ids: idsOf(orders) }));
  expect(await reorder([dropoff, pickup])).toEqual([409, 'run.pickup_too_late']);
  expect(await reorder([pickup])).toEqual([409, 'run.stop_left_out']);
  expect(await reorder([pickup, dropoff])).toEqual([200, undefined]);
  await expect(stopAt(1, { pickup_id: dropoff.id })).rejects.toThrow('delivery.unknown_pickup');
});

test("a reassigned stop leaves its run, and another driver's or tenant's run does not exist", async () => {
  const [kept, moved] = await Promise.all([1, 2].map((east) => stopAt(east)));
  const run = await runOf([kept, moved]);
  await ok(fleet.command(moved, 'assign', { driver_id: 'south' }));
  expect(idsOf((await ok(fleet.operator.get(`/runs/${run.id}`))).stops)).toEqual([kept.id]);
  for (const stranger of [
    fleet.driver('south'),
    fleet.service.as('operator', { tenantId: newId() }),
  ]) {
    expect(await outcome(stranger.post(`/runs/${run.id}/optimize`))).toEqual([
      404,
      'run.not_found',
    ]);
  }
  await ok(fleet.command(kept, 'cancel', { reason: 'Closed' }));
  expect(await optimize(run, {})).toMatchObject({ status: 'finished', distance_metres: 0 });
  await expect(runOf([moved, kept])).rejects.toThrow('run.stop_ended');
  expect((await fleet.reread(moved)).driver_id).toBe('south');
});

test('road distances are asked for in blocks, and one-way costs are respected', async () => {
  osrm.isUp = true;
  const orders = await Promise.all(Array.from({ length: 55 }, (_, east) => stopAt(east)));
  const run = await optimize(await runOf(orders.toReversed(), 'south'), {});
  expect(run).toMatchObject({ ordered_by: 'road', distance_metres: 54_000 });
  expect(idsOf(run.stops)).toEqual(idsOf(orders));
  expect(osrm.sizes).toEqual([50, 55, 55, 5]);
});
