import { comparable } from '@doorstep/kernel';
import type { Item } from './item.js';

const spaced = (name: string): string => name.normalize().trim().replace(/\s+/g, ' ');

/**
 * Finds the items that a name may mean. Two items can differ by no more than an apostrophe, so
 * among those that are the same text, the ones that are spelt most like the name count.
 */
export function itemFinder(items: readonly Item[]): (name: string) => readonly Item[] {
  const byName = Map.groupBy(items, (item) => comparable(item.details.name));
  return (name) => {
    const alike = byName.get(comparable(name)) ?? [];
    const closer = [spaced, (text: string): string => spaced(text).toLowerCase()]
      .map((keyOf) => alike.filter((item) => keyOf(item.details.name) === keyOf(name)))
      .find((found) => found.length > 0);
    return closer ?? alike;
  };
}
