import { instant, timestamp } from '@doorstep/kernel';
import { menuCategory } from '@doorstep/messages';
import { z } from 'zod';
import { dish } from '../releases/schemas.js';
import type { Offer } from './domain/local-menu.js';

export const menuQuery = z.object({
  at: z
    .string()
    // An offset's plus sign that nobody escaped arrives as a space.
    .transform((time) => time.replace(/ (?=\d\d:\d\d$)/, '+'))
    .pipe(instant)
    .optional()
    .describe('An RFC 3339 time, past or future. Now unless set.'),
});
export type MenuQuery = z.output<typeof menuQuery>;

const menuItem = dish.omit({ location_ids: true }).extend({
  available: z.boolean(),
  unavailable_reason: z.enum(['out_of_season', 'sold_out', 'outside_hours']).nullable(),
  sold_out_until: timestamp.nullable(),
});
export type MenuItem = z.output<typeof menuItem>;

/** It names no location, so that locations with the same menu share one copy of its bytes. */
export const menuView = z.object({
  release_id: z.guid().nullable().describe('Null until a release is in force'),
  currency: z.string(),
  items: z.array(menuItem),
});
export type MenuView = z.output<typeof menuView>;

export function viewOffer({ dish, price, unavailable, soldOutUntil }: Offer): MenuItem {
  return {
    id: dish.id,
    name: dish.name,
    description: dish.description,
    category: dish.category,
    price,
    available: unavailable === null,
    unavailable_reason: unavailable,
    sold_out_until: soldOutUntil?.toISOString() ?? null,
    allergens: dish.allergens,
    dietary_tags: dish.dietary_tags,
    modifier_groups: dish.modifier_groups,
    hours: dish.hours,
    season: dish.season,
  };
}

const HEADINGS: Record<MenuItem['category'], string> = {
  appetizer: 'Appetizers',
  entree: 'Entrées',
  side: 'Sides',
  dessert: 'Desserts',
  beverage: 'Beverages',
  special: 'Specials',
};

/** For a page that outlasts the moment: what is out of season is left off, and the rest stays. */
export function sectionsOf(menu: MenuView): { heading: string; items: MenuItem[] }[] {
  const inSeason = menu.items.filter((item) => item.unavailable_reason !== 'out_of_season');
  return menuCategory.options
    .map((category) => ({
      heading: HEADINGS[category],
      items: inSeason.filter((item) => item.category === category),
    }))
    .filter(({ items }) => items.length > 0);
}
