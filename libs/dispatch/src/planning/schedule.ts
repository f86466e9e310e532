import type { Conditions, Driver, WaitingOrder } from './situation.js';

/** Orders of one restaurant, in the order of their drop-off. */
export type Bundle<Place> = readonly [WaitingOrder<Place>, ...WaitingOrder<Place>[]];

/** One driver's way to a restaurant, and on to each door. */
export interface Trip<Place> {
  readonly driver: Driver<Place>;
  readonly orders: Bundle<Place>;
  /** The latest start that does not delay the pickup. */
  readonly leaveBy: number;
  readonly pickupAt: number;
  /** When each order is handed over. */
  readonly doorsAt: readonly number[];
  readonly endsAt: number;
}

export function mayCarry<Place>(driver: Driver<Place>, orders: Bundle<Place>): boolean {
  return (
    orders.length <= driver.capacity &&
    (driver.restaurantIds?.includes(orders[0].restaurantId) ?? true) &&
    !orders.some((order) => order.declinedBy?.includes(driver.id))
  );
}

/** The trip's times if it starts as soon as the driver is free. Null if they may not make it. */
export function schedule<Place>(
  driver: Driver<Place>,
  orders: Bundle<Place>,
  { now, travel, pickupSeconds, dropoffSeconds }: Conditions<Place>,
): Trip<Place> | null {
  if (!mayCarry(driver, orders)) return null;
  const approach = travel(driver.place, orders[0].from, driver) + pickupSeconds / 2;
  let pickupAt = Math.max(now, driver.freeAt) + approach;
  for (const order of orders) pickupAt = Math.max(pickupAt, order.readyAt);
  if (pickupAt > driver.offAt) return null;

  let [place, endsAt] = [orders[0].from, pickupAt + pickupSeconds / 2];
  const doorsAt = orders.map(({ to }) => {
    endsAt += travel(place, to, driver) + dropoffSeconds;
    place = to;
    return endsAt - dropoffSeconds / 2;
  });
  return { driver, orders, leaveBy: pickupAt - approach, pickupAt, doorsAt, endsAt };
}

/** The driver as the trip leaves them. */
export function after<Place>({ driver, orders, endsAt }: Trip<Place>): Driver<Place> {
  return { ...driver, place: (orders.at(-1) ?? orders[0]).to, freeAt: endsAt };
}
