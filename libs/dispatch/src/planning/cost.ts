// One measure of a trip, which bundling and matching both minimise. Its unit is a second of one
// customer's waiting. A trip that is worth making costs less than 0, the cost of leaving its orders.
import type { Trip } from './schedule.js';
import type { Situation, WaitingOrder } from './situation.js';

/** How long an order is taken to wait if this plan gives it no driver. */
const NEXT_CHANCE_SECONDS = 45 * 60;
/** That grows with the time that the food has stood, so that no order is passed over for ever. */
const AGEING = 0.5;
/** What a second past the promise costs on top. */
const LATENESS = 0.15;
/** A second of a driver's time: when none is needed, and more for each order due per free driver. */
const DRIVER_TIME = { quiet: 0.05, perLoad: 0.6, most: 1 };
const LOAD_WINDOW_SECONDS = 5 * 60;
/** The share of the way back to the restaurant that counts as part of a trip. */
const WAY_BACK = 0.25;

export type Cost<Place> = (trip: Trip<Place>) => number;

export function costIn<Place>({ now, orders, drivers, travel }: Situation<Place>): Cost<Place> {
  const soon = now + LOAD_WINDOW_SECONDS;
  const due = orders.filter((order) => order.readyAt <= soon).length;
  const free = drivers.filter((driver) => driver.freeAt <= soon).length;
  const { quiet, perLoad, most } = DRIVER_TIME;
  const driverTime = Math.min(most, quiet + (perLoad * due) / Math.max(1, free));

  const waiting = ({ promisedAt }: WaitingOrder<Place>, doorAt: number): number =>
    doorAt - now + LATENESS * Math.max(0, doorAt - (promisedAt ?? doorAt));

  return ({ driver, orders: carried, leaveBy, doorsAt, endsAt }) => {
    const last = carried.at(-1) ?? carried[0];
    let cost = driverTime * (endsAt - leaveBy + WAY_BACK * travel(last.to, last.from, driver));
    for (const [index, order] of carried.entries()) {
      // If it is left, its own way is still to be driven.
      const way = travel(order.from, order.to, driver);
      const stood = Math.max(0, now - order.readyAt);
      const doorIfLeft = Math.max(now, order.readyAt) + NEXT_CHANCE_SECONDS + AGEING * stood + way;
      const ifLeft = waiting(order, doorIfLeft) + driverTime * way;
      cost += waiting(order, doorsAt[index] ?? endsAt) - ifLeft;
    }
    return cost;
  };
}
