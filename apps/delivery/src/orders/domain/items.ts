import { type Money, parseMoney, roundDownTo } from '@doorstep/kernel';
import type { Item } from './delivery-order.js';

/** A quantity can be a weight. */
const QUANTITY_SCALE = 1000;
/** The most that `parseMoney` reads, and well within a column. */
const TOO_MUCH = 10n ** 16n;

/** Null unless there are items, and each has a price. */
export function totalOf(items: readonly Item[], currency: string): Money | null {
  let total = 0n;
  for (const { price, quantity } of items) {
    const each = price === null ? null : parseMoney(price);
    if (each === null) return null;
    const scaled = each * BigInt(Math.round(quantity * QUANTITY_SCALE));
    total += roundDownTo(currency, scaled / BigInt(QUANTITY_SCALE));
  }
  return items.length > 0 && total < TOO_MUCH ? total : null;
}
