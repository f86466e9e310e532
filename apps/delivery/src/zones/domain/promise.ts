// A promise is worked out from counts, so a checkout gets one at once and in any dispatch mode.
import { MINUTE_MS, SECOND_MS } from '@doorstep/kernel';

/** What each order that is still being cooked adds to the next one's wait. */
const KITCHEN_MS_AN_ORDER = MINUTE_MS;
/** In a rush, which is when it matters. */
const ORDERS_A_TRIP = 2;
/** A promise is not a best case. */
const MARGIN_MS = 5 * MINUTE_MS;

export interface Load {
  /** Orders due within the hour that the kitchen has not finished. */
  readonly cooking: number;
  /** Those, and all others that still need a driver or have one. */
  readonly open: number;
  /** A driver who serves two busy restaurants counts half for each. */
  readonly drivers: number;
}

export interface Times {
  readonly readyAt: Date;
  readonly promisedAt: Date;
}

export interface Asked {
  readonly now: Date;
  readonly requestedAt: Date | null;
  /** If the kitchen has said so itself. */
  readonly readyAt?: Date | null | undefined;
}

export function promiseTimes(
  order: Asked & { readonly waySeconds: number },
  restaurant: { readonly prepMinutes: number; readonly stopsSeconds: number; readonly load: Load },
): Times {
  const { prepMinutes, stopsSeconds, load } = restaurant;
  const [now, way] = [order.now.getTime(), order.waySeconds * SECOND_MS];
  const toDoor = way + stopsSeconds * SECOND_MS + MARGIN_MS;
  const ready =
    order.readyAt?.getTime() ?? now + prepMinutes * MINUTE_MS + load.cooking * KITCHEN_MS_AN_ORDER;
  // Where nobody keeps shifts, one driver is assumed.
  const roundsAhead = load.open / (ORDERS_A_TRIP * (load.drivers || 1));
  const collected = Math.max(ready, now + roundsAhead * 2 * (way + stopsSeconds * SECOND_MS));
  const soonest = Math.ceil((collected + toDoor) / MINUTE_MS) * MINUTE_MS;

  const requested = order.requestedAt?.getTime() ?? 0;
  return requested > soonest
    ? { readyAt: new Date(requested - toDoor), promisedAt: new Date(requested) }
    : { readyAt: new Date(ready), promisedAt: new Date(soonest) };
}
