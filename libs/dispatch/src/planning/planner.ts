// Plans afresh each time, and so keeps every choice open until a driver has to leave.
import { joinBundles } from './bundling.js';
import { costIn } from './cost.js';
import { type Match, match } from './matching.js';
import { explainLeftOut, explainTrip } from './reasons.js';
import { after, type Bundle, schedule, type Trip } from './schedule.js';
import type { Driver, Situation, WaitingOrder } from './situation.js';

/** Orders and drivers that are further off than this take no part in the matching. */
const HORIZON_SECONDS = 15 * 60;

export interface PlannedTrip<Place> extends Trip<Place> {
  /** Its driver is free, and waiting for the next plan would delay the pickup. */
  readonly isDue: boolean;
  readonly reason: string;
}

export interface LeftOut<Place> {
  readonly order: WaitingOrder<Place>;
  readonly reason: string;
}

export interface Plan<Place> {
  /** Those that are not due are forecasts, which the next plan may change. */
  readonly trips: readonly PlannedTrip<Place>[];
  /** The orders that no driver can take. */
  readonly leftOut: readonly LeftOut<Place>[];
}

export function planTrips<Place>(situation: Situation<Place>): Plan<Place> {
  const { now, nextPlanSeconds, orders, drivers } = situation;
  const matched = matchSoonest(situation).flatMap(({ trip }) => trip ?? []);
  const taken = new Set(matched.flatMap((trip) => trip.orders));
  const others = orders.filter((order) => !taken.has(order)).sort((a, b) => a.readyAt - b.readyAt);

  // The rest queue for the drivers in turn, so that each has a forecast.
  const next = new Map<string, Driver<Place>>(drivers.map((driver) => [driver.id, driver]));
  for (const trip of matched) next.set(trip.driver.id, after(trip));
  const trips = [...matched];
  const leftOut: LeftOut<Place>[] = [];
  for (const order of others) {
    const trip = earliestTrip([order], next.values(), situation);
    if (trip) {
      trips.push(trip);
      next.set(trip.driver.id, after(trip));
    } else leftOut.push({ order, reason: explainLeftOut(order, situation) });
  }
  return {
    leftOut,
    trips: trips.map((trip) => {
      const isDue = trip.driver.freeAt <= now && trip.leaveBy < now + nextPlanSeconds;
      return { ...trip, isDue, reason: explainTrip(trip, isDue, situation) };
    }),
  };
}

/** Starts with a bundle for each order, and joins and matches them in turn until no join pays. */
function matchSoonest<Place>(whole: Situation<Place>): Match<Place>[] {
  const horizon = whole.now + HORIZON_SECONDS;
  const drivers = whole.drivers.filter((driver) => driver.freeAt <= horizon);
  const orders = whole.orders.filter((order) => order.readyAt <= horizon);
  if (drivers.length === 0 || orders.length === 0) return [];
  const situation = { ...whole, drivers, orders };
  const costOf = costIn(situation);
  for (let bundles = orders.map((order): Bundle<Place> => [order]); ;) {
    const matches = match(bundles, situation, costOf);
    bundles = joinBundles(matches, situation, costOf);
    if (bundles.length === matches.length) return matches;
  }
}

function earliestTrip<Place>(
  orders: Bundle<Place>,
  drivers: Iterable<Driver<Place>>,
  situation: Situation<Place>,
): Trip<Place> | null {
  let best: Trip<Place> | null = null;
  for (const driver of drivers) {
    const trip = schedule(driver, orders, situation);
    if (trip && trip.endsAt < (best?.endsAt ?? Infinity)) best = trip;
  }
  return best;
}
