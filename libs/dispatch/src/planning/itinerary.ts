import type { Conditions, Driver } from './situation.js';

/** An order that a driver has been given. */
export interface HeldOrder<Place> {
  readonly id: string;
  readonly to: Place;
  /** Null once it is on board. Neighbours in the list with one `key` are collected together. */
  readonly pickup: { readonly key: string; readonly place: Place; readonly readyAt: number } | null;
}

/** When a driver reaches each door in turn, and where and when that leaves them free. */
export function followItinerary<Place>(
  driver: Driver<Place>,
  orders: readonly HeldOrder<Place>[],
  { now, travel, pickupSeconds, dropoffSeconds }: Conditions<Place>,
): { doorsAt: Map<string, number>; driver: Driver<Place> } {
  const doorsAt = new Map<string, number>();
  let [place, time] = [driver.place, Math.max(now, driver.freeAt)];
  for (const [at, { id, to, pickup }] of orders.entries()) {
    if (pickup && pickup.key !== orders[at - 1]?.pickup?.key) {
      time += travel(place, pickup.place, driver) + pickupSeconds / 2;
      for (let next = at; orders[next]?.pickup?.key === pickup.key; next++) {
        time = Math.max(time, orders[next]?.pickup?.readyAt ?? time);
      }
      [place, time] = [pickup.place, time + pickupSeconds / 2];
    }
    time += travel(place, to, driver);
    doorsAt.set(id, time + dropoffSeconds / 2);
    [place, time] = [to, time + dropoffSeconds];
  }
  return { doorsAt, driver: orders.length > 0 ? { ...driver, place, freeAt: time } : driver };
}
