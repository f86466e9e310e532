import fc from 'fast-check';
import { independentGroups } from './groups.js';
import { planTrips } from './planner.js';

// Places lie on one street, and their numbers are minutes apart. The restaurant is at 0.
const MINUTE = 60;
const order = (id, to, more = {}) => ({
  id,
  restaurantId: 'r',
  from: 0,
  to,
  readyAt: 0,
  promisedAt: null,
  ...more,
});
const driver = (id, place, more = {}) => ({
  id,
  place,
  freeAt: 0,
  offAt: Infinity,
  capacity: 4,
  restaurantIds: ['r'],
  ...more,
});
const situation = (orders, drivers, now = 0) => ({
  now,
  orders,
  drivers,
  nextPlanSeconds: MINUTE,
  pickupSeconds: 4 * MINUTE,
  dropoffSeconds: 4 * MINUTE,
  travel: (a, b) => Math.abs(a - b) * MINUTE,
});
const plan = (...given) => planTrips(situation(...given));
const brief = ({ trips }) =>
  trips
    .map(
      (trip) =>
        `${trip.driver.id}: ${trip.orders.map(({ id }) => id).join(' ')}${trip.isDue ? '' : ' (later)'}`,
    )
    .sort();

test('a ready order goes at once to the driver who gets it there first', () => {
  const planned = plan([order('a', 5)], [driver('far', 9), driver('near', -3)]);
  expect(brief(planned)).toEqual(['near: a']);
  expect(planned.trips[0]).toMatchObject({
    pickupAt: 5 * MINUTE,
    doorsAt: [14 * MINUTE],
    reason: 'The driver is free, and 3 minutes from the restaurant. The food is ready.',
  });
});

test('nobody is sent until one more minute would delay the pickup', () => {
  const at = (minute) =>
    brief(plan([order('a', 5, { readyAt: 40 * MINUTE })], [driver('d', 3)], minute * MINUTE));
  expect([0, 34, 35].map(at)).toEqual([['d: a (later)'], ['d: a (later)'], ['d: a']]);
});

test('an order waits for a driver who is nearly back, and a distant free one is not sent', () => {
  const drivers = [driver('distant', 14), driver('back', 1, { freeAt: 2 * MINUTE })];
  expect(brief(plan([order('a', 5)], drivers))).toEqual(['back: a (later)']);
});

test('orders on one way go together, nearest first, and those on opposite ways do not', () => {
  const orders = [order('far', 9), order('near', 7), order('opposite', -8)];
  const planned = plan(orders, [driver('one', 0), driver('two', 0, { capacity: 1 })]);
  expect(brief(planned)).toEqual(['one: near far', 'two: opposite']);
  expect(planned.trips.find((trip) => trip.driver.id === 'one').reason).toContain(
    '2 orders go together, with at most 4 minutes of detour.',
  );
});

test('with a driver to spare, neighbours do not wait for each other', () => {
  const drivers = ['1', '2', '3', '4', '5', '6'].map((id) => driver(id, 0));
  const { trips } = plan([order('a', 3), order('b', 4)], drivers);
  expect(trips.map((trip) => trip.orders.length)).toEqual([1, 1]);
});

test('of two orders for a driver who carries one, the late one goes and the other is forecast', () => {
  const orders = [order('a', 5), order('b', 6, { promisedAt: 10 * MINUTE })];
  const planned = plan(orders, [driver('d', 0, { capacity: 1 })]);
  expect(
    planned.trips.map((trip) => [trip.orders[0].id, trip.isDue, trip.pickupAt / MINUTE]),
  ).toEqual([
    ['b', true, 2],
    ['a', false, 22],
  ]);
  expect(planned.trips.map((trip) => trip.reason).join()).toMatch(
    /misses a promise by \d+ minutes/,
  );
});

test.each([
  [{}, { restaurantIds: ['other'] }, 'No driver is available at this restaurant.'],
  [{ declinedBy: ['d'] }, {}, 'Every driver at this restaurant has declined it.'],
  [{ readyAt: 600 }, { offAt: 599 }, 'No driver can collect it before their shift ends.'],
])('an order that nobody can take says why: %j, %j', (ofOrder, ofDriver, reason) => {
  const planned = plan([order('a', 5, ofOrder)], [driver('d', 0, ofDriver)]);
  expect(planned).toMatchObject({ trips: [], leftOut: [{ order: { id: 'a' }, reason }] });
});

test('restaurants are planned apart unless a chain of drivers joins them', () => {
  const orders = ['p', 'q', 'r', 's', 't'].map((id) => order(id, 1, { restaurantId: id }));
  const drivers = [['p', 'q'], ['s'], ['r', 'q']].map((restaurantIds) =>
    driver(restaurantIds.join(''), 0, { restaurantIds }),
  );
  const ids = (list) => list.map(({ id }) => id).join(' ');
  expect(
    independentGroups(situation(orders, drivers)).map((group) => [
      ids(group.orders),
      ids(group.drivers),
    ]),
  ).toEqual([
    ['p q r', 'pq rq'],
    ['s', 's'],
    ['t', ''],
  ]);
});

test('any plan has each order once, and keeps every limit', () => {
  const [place, time] = [fc.integer({ min: -20, max: 20 }), fc.integer({ min: -1800, max: 3600 })];
  const restaurant = fc.constantFrom('r', 's');
  const orders = fc.array(
    fc.record({
      to: place,
      readyAt: time,
      restaurantId: restaurant,
      travelsAlone: fc.boolean(),
      declinedBy: fc.subarray(['0', '1']),
    }),
    { maxLength: 14, size: 'max' },
  );
  const drivers = fc.array(
    fc.record({
      place,
      freeAt: time,
      offAt: time,
      capacity: fc.integer({ min: 1, max: 4 }),
      restaurantIds: fc.uniqueArray(restaurant),
    }),
    { maxLength: 5 },
  );
  fc.assert(
    fc.property(orders, drivers, (someOrders, someDrivers) => {
      const given = someOrders.map((each, at) => order(String(at), each.to, each));
      const { trips, leftOut } = plan(
        given,
        someDrivers.map((each, at) => driver(String(at), each.place, each)),
      );
      const placed = [
        ...trips.flatMap((trip) => trip.orders),
        ...leftOut.map((each) => each.order),
      ];
      expect(placed.map(({ id }) => id).sort()).toEqual(given.map(({ id }) => id).sort());
      const leaving = trips.filter((trip) => trip.isDue).map((trip) => trip.driver.id);
      expect(new Set(leaving).size).toBe(leaving.length);
      for (const { driver: by, orders: carried, pickupAt } of trips) {
        expect(carried.length).toBeLessThanOrEqual(
          carried.some((each) => each.travelsAlone) ? 1 : by.capacity,
        );
        expect(pickupAt).toBeLessThanOrEqual(by.offAt);
        for (const each of carried) {
          expect(each.restaurantId).toBe(carried[0].restaurantId);
          expect(by.restaurantIds).toContain(each.restaurantId);
          expect(each.declinedBy).not.toContain(by.id);
          expect(pickupAt).toBeGreaterThanOrEqual(each.readyAt);
        }
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
