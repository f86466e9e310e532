import { munkres } from 'munkres';
import type { Cost } from './cost.js';
import { type Bundle, schedule, type Trip } from './schedule.js';
import type { Situation } from './situation.js';

/** A bundle, with the trip that it was matched to if there is one. */
export interface Match<Place> {
  readonly orders: Bundle<Place>;
  readonly trip: Trip<Place> | null;
  readonly cost: number;
}

/** Gives each driver at most one bundle, at the least cost in all, by the Hungarian method. */
export function match<Place>(
  bundles: readonly Bundle<Place>[],
  situation: Situation<Place>,
  costOf: Cost<Place>,
): Match<Place>[] {
  const { drivers } = situation;
  // A pair that is impossible or not worth it costs the same as no pair. Whole numbers keep the
  // method's comparisons exact.
  const costs = bundles.map((orders) =>
    Float64Array.from(drivers, (driver) => {
      const trip = schedule(driver, orders, situation);
      return trip ? Math.min(0, Math.round(costOf(trip))) : 0;
    }),
  );
  const pairs = new Map(munkres(costs));
  return bundles.map((orders, row) => {
    const column = pairs.get(row) ?? -1;
    const [driver, cost = 0] = [drivers[column], costs[row]?.[column]];
    return { orders, cost, trip: driver && cost < 0 ? schedule(driver, orders, situation) : null };
  });
}
