// The outbound adaptor: Menu management's words into front of house's.
import { formatMoney } from '@doorstep/kernel';
import { type Fact, restaurantLocationTerms, type TillItem } from '@doorstep/messages';
import type { Adjustment } from '../menus/domain/local-menu.js';
import type { Dish } from '../releases/domain/release.js';

/** Well below a record's limit. The limits on an item keep even the largest within a record. */
const PAGE_BYTES = 256 * 1024;

function tillItemOf(dish: Dish): TillItem {
  return {
    menuItemId: dish.id,
    itemName: dish.name,
    itemDescription: dish.description,
    course: dish.category,
    itemPrice: dish.price,
    allergens: dish.allergens,
    dietaryTags: dish.dietary_tags,
    modifierGroups: dish.modifier_groups.map(({ name, min, max, options }) => ({
      groupName: name,
      minChoices: min,
      maxChoices: max,
      modifiers: options.map((option) => ({ modifierName: option.name, upcharge: option.price })),
    })),
    servingHours: dish.hours,
    season: dish.season,
    onlyAtLocations: dish.location_ids,
  };
}

export function pagesOf(dishes: readonly Dish[]): TillItem[][] {
  const pages: TillItem[][] = [];
  let bytes = Infinity;
  for (const item of dishes.map(tillItemOf)) {
    const size = Buffer.byteLength(JSON.stringify(item)) + 1;
    if (bytes + size > PAGE_BYTES) {
      pages.push([]);
      bytes = 0;
    }
    pages.at(-1)?.push(item);
    bytes += size;
  }
  return pages;
}

export function locationTermsOf(
  location: { tenantId: string; id: string; timeZone: string },
  adjustments: readonly Adjustment[],
  at: Date,
): Fact {
  const terms = {
    chainId: location.tenantId,
    locationId: location.id,
    timeZone: location.timeZone,
    localPrices: adjustments.flatMap(({ itemId, price }) =>
      price === null ? [] : [{ menuItemId: itemId, itemPrice: formatMoney(price) }],
    ),
    notServed: adjustments.filter(({ excluded }) => excluded).map(({ itemId }) => itemId),
    eightySixed: adjustments.flatMap(({ kind, itemId, until }) =>
      kind === 'sold_out' && until ? [{ menuItemId: itemId, until: until.toISOString() }] : [],
    ),
  };
  return restaurantLocationTerms.of(terms, at);
}
