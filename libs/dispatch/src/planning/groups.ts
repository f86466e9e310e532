import type { Situation } from './situation.js';

/** Splits a situation into those that share no driver, each of which can be planned by itself. */
export function independentGroups<Place>(situation: Situation<Place>): Situation<Place>[] {
  const { orders, drivers } = situation;
  if (drivers.some(({ restaurantIds }) => restaurantIds === null)) return [situation];

  // Union-find over the restaurants.
  const parents = new Map<string, string>();
  const rootOf = (id: string): string => {
    let root = id;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root))
      root = parent;
    if (root !== id) parents.set(id, root);
    return root;
  };
  for (const { restaurantIds } of drivers) {
    const [first, ...others] = new Set(restaurantIds?.map(rootOf));
    for (const other of others) parents.set(other, first ?? other);
  }
  const driversOf = Map.groupBy(drivers, ({ restaurantIds }) => rootOf(restaurantIds?.[0] ?? ''));
  return [...Map.groupBy(orders, ({ restaurantId }) => rootOf(restaurantId))].map(
    ([root, own]) => ({ ...situation, orders: own, drivers: driversOf.get(root) ?? [] }),
  );
}
