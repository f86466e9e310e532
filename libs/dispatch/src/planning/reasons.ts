// The planner's decisions in words. They name no order and no driver, so they hold no personal data.
import type { Trip } from './schedule.js';
import type { Situation, WaitingOrder } from './situation.js';

function minutes(seconds: number): string {
  const count = Math.max(1, Math.round(seconds / 60));
  return count === 1 ? '1 minute' : `${count} minutes`;
}

export function explainTrip<Place>(
  trip: Trip<Place>,
  isDue: boolean,
  situation: Situation<Place>,
): string {
  const { driver, orders, leaveBy } = trip;
  const { now, travel } = situation;
  const way = travel(driver.place, orders[0].from, driver);
  const distance = way < 30 ? 'at the restaurant' : `${minutes(way)} from the restaurant`;
  const readyIn = Math.max(...orders.map((order) => order.readyAt)) - now;
  return [
    driver.freeAt <= now
      ? `The driver is free, and ${distance}.`
      : `The driver is free in ${minutes(driver.freeAt - now)}, and is then ${distance}.`,
    readyIn > 0 ? `The food is ready in ${minutes(readyIn)}.` : 'The food is ready.',
    orders.length > 1 && explainBundle(trip, situation),
    !isDue &&
      leaveBy > Math.max(now, driver.freeAt) &&
      `Nobody need leave for ${minutes(leaveBy - now)}.`,
    explainLateness(trip),
  ]
    .filter(Boolean)
    .join(' ');
}

function explainBundle<Place>(
  { driver, orders, pickupAt, doorsAt }: Trip<Place>,
  { travel, pickupSeconds, dropoffSeconds }: Situation<Place>,
): string {
  const handovers = (pickupSeconds + dropoffSeconds) / 2;
  const detours = orders.map(
    ({ from, to }, at) => (doorsAt[at] ?? 0) - (pickupAt + handovers + travel(from, to, driver)),
  );
  return `${orders.length} orders go together, with at most ${minutes(Math.max(...detours))} of detour.`;
}

function explainLateness<Place>({ orders, doorsAt }: Trip<Place>): string | false {
  const lateness = orders.map(
    ({ promisedAt }, at) => (doorsAt[at] ?? 0) - (promisedAt ?? Infinity),
  );
  const worst = Math.max(...lateness);
  return worst > 0 && `It misses a promise by ${minutes(worst)}.`;
}

export function explainLeftOut<Place>(
  { restaurantId, declinedBy = [] }: WaitingOrder<Place>,
  { drivers }: Situation<Place>,
): string {
  const own = drivers.filter(({ restaurantIds }) => restaurantIds?.includes(restaurantId) ?? true);
  if (own.length === 0) return 'No driver is available at this restaurant.';
  return own.every(({ id }) => declinedBy.includes(id))
    ? 'Every driver at this restaurant has declined it.'
    : 'No driver can collect it before their shift ends.';
}
