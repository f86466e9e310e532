import type { Cost } from './cost.js';
import type { Match } from './matching.js';
import { type Bundle, schedule, type Trip } from './schedule.js';
import type { Conditions, WaitingOrder } from './situation.js';

interface Priced<Place> {
  readonly trip: Trip<Place>;
  readonly cost: number;
}

/** The trip with more orders in it, each where it costs least. Null if they do not fit. */
function insert<Place>(
  into: Trip<Place>,
  added: readonly WaitingOrder<Place>[],
  conditions: Conditions<Place>,
  costOf: Cost<Place>,
): Priced<Place> | null {
  const [order, ...others] = added;
  if (!order) return { trip: into, cost: costOf(into) };
  const [first, ...rest] = into.orders;
  const sequences: Bundle<Place>[] = [
    [order, ...into.orders],
    ...into.orders.map((_, at): Bundle<Place> => [first, ...rest.toSpliced(at, 0, order)]),
  ];
  let best: Priced<Place> | null = null;
  for (const orders of sequences) {
    const trip = schedule(into.driver, orders, conditions);
    const cost = trip ? costOf(trip) : Infinity;
    if (trip && cost < (best?.cost ?? Infinity)) best = { trip, cost };
  }
  return best && insert(best.trip, others, conditions, costOf);
}

/**
 * Joins pairs of a restaurant's bundles wherever one driver costs less than two, the largest saving
 * first. It judges by the drivers they were matched to, so a scarcity of drivers makes more bundles.
 */
export function joinBundles<Place>(
  matches: readonly Match<Place>[],
  conditions: Conditions<Place>,
  costOf: Cost<Place>,
): Bundle<Place>[] {
  const joinable = matches.filter(({ orders }) => !orders[0].travelsAlone);
  const joins: { pair: Match<Place>[]; orders: Bundle<Place>; saving: number }[] = [];
  for (const own of Map.groupBy(joinable, ({ orders }) => orders[0].restaurantId).values()) {
    for (const host of own) {
      for (const guest of own) {
        if (!host.trip || guest === host) continue;
        const joined = insert(host.trip, guest.orders, conditions, costOf);
        const saving = host.cost + guest.cost - (joined?.cost ?? Infinity);
        if (joined && saving > 0)
          joins.push({ pair: [host, guest], orders: joined.trip.orders, saving });
      }
    }
  }
  const unjoined = new Set(matches);
  const bundles: Bundle<Place>[] = [];
  for (const { pair, orders } of joins.sort((a, b) => b.saving - a.saving)) {
    if (!pair.every((each) => unjoined.has(each))) continue;
    for (const each of pair) unjoined.delete(each);
    bundles.push(orders);
  }
  return [...bundles, ...[...unjoined].map(({ orders }) => orders)];
}
