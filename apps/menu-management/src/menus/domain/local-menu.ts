import { type Money, formatMoney, isWithinHours, wallTime } from '@doorstep/kernel';
import type { Dish } from '../../releases/domain/release.js';
import { isInSeason } from './availability.js';

export interface Adjustment {
  readonly itemId: string;
  readonly kind: 'override' | 'sold_out';
  readonly price: Money | null;
  readonly excluded: boolean;
  readonly until: Date | null;
}

export interface Place {
  readonly id: string;
  readonly timeZone: string;
  /** Those that have begun. Some may have ended since. */
  readonly adjustments: readonly Adjustment[];
}

/** A dish as one location offers it at one moment. */
export interface Offer {
  readonly dish: Dish;
  readonly price: string;
  readonly unavailable: 'out_of_season' | 'sold_out' | 'outside_hours' | null;
  readonly soldOutUntil: Date | null;
}

export function offersAt(dishes: readonly Dish[], place: Place, at: Date): Offer[] {
  const local = wallTime(at, place.timeZone);
  const current = place.adjustments.filter(({ until }) => !until || until > at);
  const ofKind = (kind: Adjustment['kind']): Map<string, Adjustment> =>
    new Map(current.filter((each) => each.kind === kind).map((each) => [each.itemId, each]));
  const [overrides, soldOut] = [ofKind('override'), ofKind('sold_out')];

  const whyNot = (dish: Dish): Offer['unavailable'] => {
    if (!isInSeason(dish.season, local.date)) return 'out_of_season';
    if (soldOut.has(dish.id)) return 'sold_out';
    return isWithinHours(dish.hours, local) ? null : 'outside_hours';
  };
  return dishes
    .filter((dish) => dish.location_ids?.includes(place.id) ?? true)
    .filter((dish) => !overrides.get(dish.id)?.excluded)
    .map((dish) => {
      const ownPrice = overrides.get(dish.id)?.price ?? null;
      return {
        dish,
        price: ownPrice === null ? dish.price : formatMoney(ownPrice),
        unavailable: whyNot(dish),
        soldOutUntil: soldOut.get(dish.id)?.until ?? null,
      };
    });
}
