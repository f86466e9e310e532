import { planTrips } from '../planning/planner.js';
import { after, type Trip } from '../planning/schedule.js';
import type { Driver, Situation, WaitingOrder } from '../planning/situation.js';
import type { Day, Point } from './day.js';

const MINUTE = 60;
const CAPACITY = 4;

/** Chooses the trips that start now. */
export type Dispatcher = (situation: Situation<Point>) => readonly Trip<Point>[];

export const planner: Dispatcher = (situation) =>
  planTrips(situation).trips.filter((trip) => trip.isDue);

export interface StartedTrip {
  readonly minute: number;
  readonly driverId: string;
  readonly orderIds: readonly string[];
}

export interface DayResult {
  readonly trips: readonly StartedTrip[];
  /** Minutes from click to door, for each order that was delivered. */
  readonly clickToDoor: readonly number[];
}

/** Plays a day minute by minute. The dispatcher sees an order only once it has been placed. */
export function playDay(day: Day, dispatch: Dispatcher): DayResult {
  const conditions = {
    nextPlanSeconds: MINUTE,
    pickupSeconds: day.pickupMinutes * MINUTE,
    dropoffSeconds: day.dropoffMinutes * MINUTE,
    travel: (a: Point, b: Point): number =>
      Math.ceil(Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2) / day.metresPerMinute) * MINUTE,
  };
  const drivers = new Map<string, Driver<Point>>(
    day.drivers.map(({ id, place, onAt, offAt }) => [
      id,
      {
        id,
        place,
        freeAt: onAt * MINUTE,
        offAt: offAt * MINUTE,
        capacity: CAPACITY,
        restaurantIds: null,
      },
    ]),
  );
  const placedBy = Map.groupBy(day.orders, (order) => order.placedAt);
  const placedAt = new Map(day.orders.map((order) => [order.id, order.placedAt]));
  const waiting = new Set<WaitingOrder<Point>>();
  const trips: StartedTrip[] = [];
  const clickToDoor: number[] = [];

  const lastMinute = day.drivers.reduce((last, driver) => Math.max(last, driver.offAt), 0);
  for (let minute = 0; minute <= lastMinute; minute++) {
    for (const { id, restaurantId, from, to, readyAt } of placedBy.get(minute) ?? []) {
      const promisedAt = (minute + day.targetMinutes) * MINUTE;
      waiting.add({ id, restaurantId, from, to, readyAt: readyAt * MINUTE, promisedAt });
    }
    if (waiting.size === 0) continue;
    const now = minute * MINUTE;
    const working = [...drivers.values()].filter((driver) => driver.offAt >= now);
    for (const trip of dispatch({ ...conditions, now, orders: [...waiting], drivers: working })) {
      drivers.set(trip.driver.id, after(trip));
      trips.push({ minute, driverId: trip.driver.id, orderIds: trip.orders.map(({ id }) => id) });
      for (const [at, order] of trip.orders.entries()) {
        waiting.delete(order);
        clickToDoor.push((trip.doorsAt[at] ?? 0) / MINUTE - (placedAt.get(order.id) ?? 0));
      }
    }
  }
  return { trips, clickToDoor };
}
