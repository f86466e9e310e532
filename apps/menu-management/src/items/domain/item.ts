import type { Money } from '@doorstep/kernel';
import type { ItemDetails } from '@doorstep/messages';

export interface Recipe {
  readonly instructions?: string | undefined;
  readonly ingredients?: string[] | undefined;
  readonly prep_time?: string | undefined;
  readonly cook_time?: string | undefined;
  readonly servings?: number | undefined;
}

export interface Price {
  /** Null for the price that the item was created with. */
  readonly effectiveDate: string | null;
  readonly price: Money;
  readonly cost: Money;
  readonly recordedAt: Date;
}

/**
 * An entry of the catalogue. It starts as a draft, is active (or seasonal) while a published
 * release has it, and ends retired. Nothing that is done to it reaches a menu without a release.
 */
export interface Item {
  readonly id: string;
  readonly details: ItemDetails;
  readonly recipe: Recipe;
  /** In the order in which they were recorded. */
  readonly prices: readonly [Price, ...Price[]];
  readonly releaseCount: number;
  readonly retiredReason: string | null;
  readonly createdAt: Date;
  readonly updatedAt: Date;
}

export type Lifecycle = 'draft' | 'active' | 'seasonal' | 'retired';

export function lifecycleOf(item: Item): Lifecycle {
  if (item.retiredReason !== null) return 'retired';
  if (item.releaseCount === 0) return 'draft';
  return item.details.season ? 'seasonal' : 'active';
}

/** The price with the latest date that has come. Of two for one date, the later corrects the first. */
export function priceOn({ prices }: Item, date: string): Price {
  const from = (price: Price): string => price.effectiveDate ?? '';
  return prices.reduce((best, next) =>
    from(next) <= date && from(next) >= from(best) ? next : best,
  );
}

/** To two decimals, halves away from zero. What is given away has no margin. */
export function marginPercent({ price, cost }: Pick<Price, 'price' | 'cost'>): number | null {
  if (price === 0n) return null;
  const half = cost > price ? -price : price;
  return Number(((price - cost) * 20_000n + half) / (2n * price)) / 100;
}
