import { schedule, type Trip } from '../planning/schedule.js';
import type { Situation } from '../planning/situation.js';

/** What the planner is measured against: each order, oldest first, goes at once to the nearest free driver. */
export function nearestDriver<Place>(situation: Situation<Place>): Trip<Place>[] {
  const { now, orders, drivers, travel } = situation;
  const free = new Set(drivers.filter((driver) => driver.freeAt <= now));
  return orders.flatMap((order) => {
    const way = ({ driver }: Trip<Place>): number => travel(driver.place, order.from, driver);
    const possible = [...free].flatMap((driver) => schedule(driver, [order], situation) ?? []);
    const [nearest] = possible.sort((a, b) => way(a) - way(b));
    if (nearest) free.delete(nearest.driver);
    return nearest ?? [];
  });
}
