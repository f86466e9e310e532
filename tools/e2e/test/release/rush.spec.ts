import { queryOnce } from '@doorstep/local';
import { TOPICS } from '@doorstep/messages';
import { DoorstepClient } from '@doorstep/sdk';
import { createEventLog, Deployment, waitFor } from '@doorstep/testing';
import { doorstep } from '../local-stack.js';

const ORDERS = 200;
const RESTAURANTS = ['south', 'middle', 'north'];
const PATIENTLY = { timeoutMs: 240_000 };

/** By id, since one may come twice. */
const events = new Map();
const eventsOf = (...types) => [...events.values()].filter((e) => types.includes(e.event_type));

let deployment, log, subscription, client;
beforeAll(async () => {
  const eventLog = await createEventLog('embedded');
  const services = ['delivery', 'proximity', 'menu-management'];
  deployment = await Deployment.start(
    services,
    eventLog,
    { PLAN_EVERY_MS: '400' },
    { delivery: 2 },
  );
  log = await eventLog.open();
  subscription = log.subscribe({
    group: 'recorder',
    topics: [TOPICS.delivery.name],
    async handle(records) {
      for (const event of records.map(({ value }) => JSON.parse(value)))
        events.set(event.event_id, event);
    },
  });
  client = new DoorstepClient({ url: deployment.url, key: deployment.tenant.operator_key });
  // They are 220 metres apart, so that a trip takes seconds.
  for (const [at, id] of RESTAURANTS.entries()) {
    const position = { latitude: 39 + at / 500, longitude: -94.5 };
    const address = { street: '1 Sample Street', city: 'Sample', ...position };
    await client.post('/locations', { id, name: id, time_zone: 'UTC', address });
    const body = { zones: [{ name: 'Nearby', radius_metres: 100, fee: '3' }] };
    await waitFor('the zones', () =>
      client.call('PUT /delivery-zones/{location_id}', { path: { location_id: id }, body }),
    );
  }
}, 240_000);
afterAll(async () => {
  await subscription?.stop();
  await log?.close();
  await deployment?.stop();
});

const all = (path) => Array.fromAsync(client.list(path));
const rush = (flags) =>
  doorstep(
    [
      ...['simulate', 'orders', '--url', deployment.url, '--key', deployment.tenant.operator_key],
      ...flags.split(' '),
    ],
    { timeout: 480_000, killSignal: 'SIGKILL' },
  );

/** Each replica is stopped for the look, so that the one that is killed still holds the lock. */
async function killPlanner() {
  const holder = async () => {
    const sql = `SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
      WHERE datname = current_database() AND locktype = 'advisory' AND granted
        AND (classid::bigint << 32 | objid::bigint) = hashtextextended('job:plan-trips', 0)`;
    const [row] = await queryOnce(deployment.service('delivery').settings.DATABASE_URL, sql);
    return deployment.replicas.find(({ id }) => id === row?.application_name);
  };
  const stopHolder = async () => {
    const replica = await holder();
    if (!replica) return null;
    replica.process.signal('SIGSTOP');
    // The second look is for an unlock that was already on its way.
    if ((await holder()) === replica && (await holder()) === replica) return replica;
    replica.process.signal('SIGCONT');
    return null;
  };
  const replica = await waitFor('a replica to be planning', stopHolder, { everyMs: 10 });
  const [pid, heldBy] = [replica.process.pid, await holder()];
  deployment.kill(replica);
  const unassigned = ORDERS - new Set(eventsOf('delivery.assigned').map(orderOf)).size;
  await waitFor('its successor', () => ![pid, undefined].includes(replica.process.pid));
  await deployment.ready(replica);
  return { killed: replica.id, heldBy: heldBy?.id, unassigned };
}

const orderOf = ({ payload }) => payload.delivery_order_id;

test('a rush is delivered with no assignment by hand, though the planning replica is killed', async () => {
  let run;
  const playing = rush(`--count ${ORDERS} --rate 6 --drivers 20 --mode automatic --all-delivered`);
  void playing.then((ended) => (run = ended));
  const kills = [];
  for (const trips of [5, 25]) {
    await waitFor('trips', () => run ?? eventsOf('trip.offered').length >= trips, PATIENTLY);
    if (!run) kills.push(await killPlanner());
  }
  const { code, output } = await playing;
  expect(output).not.toContain('went wrong');
  expect({ code, output }).toEqual({ code: 0, output: expect.stringContaining('200 orders in') });
  expect(kills).toHaveLength(2);
  for (const { killed, heldBy, unassigned } of kills) {
    expect(killed).toBe(heldBy);
    expect(unassigned).toBeGreaterThan(0);
  }

  const [orders, trips, shifts] = await Promise.all(
    ['/delivery-orders', '/trips', '/shifts'].map(all),
  );
  expect(orders.map(({ status }) => status)).toEqual(Array(ORDERS).fill('delivered'));
  expect(new Set(orders.map(({ location_id }) => location_id))).toEqual(new Set(RESTAURANTS));
  expect(orders.filter(({ flagged, amount_due }) => flagged || amount_due !== '0.00')).toEqual([]);
  expect(orders.filter(({ payment_method }) => payment_method === 'cash')).toHaveLength(ORDERS / 5);
  expect(shifts.filter(({ cashed_up_at }) => cashed_up_at)).toHaveLength(20);
  expect(shifts.filter(({ location_ids }) => location_ids.length === 2)).toHaveLength(9);
  expect((await client.get('/dispatch-policy')).mode).toBe('manual');

  await waitFor('the last events', () => eventsOf('shift.cashed_up').length === 20);
  await waitFor('every confirmation', () => eventsOf('delivery.confirmed').length >= ORDERS);
  const moves = eventsOf('delivery.assigned', 'delivery.reassigned', 'delivery.unassigned');
  const movesOf = Map.groupBy([...moves, ...eventsOf('delivery.confirmed')], orderOf);
  for (const { id, trip_id } of orders) {
    const own = trips.filter(({ stops }) => stops.some((stop) => stop.delivery_order_id === id));
    const handedBack = own.filter(({ status }) => status === 'declined');
    expect(own.filter((trip) => !handedBack.includes(trip))).toMatchObject([{ id: trip_id }]);
    // It left each trip before it joined the next.
    expect(movesOf.get(id).map(({ event_type }) => event_type)).toEqual([
      ...handedBack.flatMap(() => ['delivery.assigned', 'delivery.unassigned']),
      'delivery.assigned',
      'delivery.confirmed',
    ]);
  }
  expect(eventsOf('trip.declined').length).toBeGreaterThan(0);
  const actors = eventsOf('delivery.assigned', 'trip.offered').map(({ actor }) => actor);
  expect(actors).toEqual(actors.map(() => ({ role: 'system', id: 'planner' })));
  console.log(`${trips.length} trips, ${/\d+ orders in .*/.exec(output)[0]}`, kills);
}, 600_000);

test.each(['manual', 'suggest'])(
  'in %s mode the simulator is the dispatcher',
  async (mode) => {
    const before = (await all('/delivery-orders')).length;
    const run = await rush(`--count 8 --rate 20 --drivers 6 --mode ${mode}`);
    expect(run).toEqual({ code: 0, output: expect.stringContaining('8 orders in') });
    const orders = (await all('/delivery-orders')).slice(0, -before || undefined);
    const endings = orders.map(({ status }) => status).sort();
    expect(endings).toEqual(['cancelled', ...Array(4).fill('delivered'), 'failed']);
    const carried = orders.filter(({ status }) => status !== 'cancelled');
    expect(carried.map(({ trip_id }) => trip_id === null)).toEqual(
      Array(5).fill(mode === 'manual'),
    );
  },
  120_000,
);
