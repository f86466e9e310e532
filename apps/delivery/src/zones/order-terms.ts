// What an order takes over from its quote and its restaurant.
import { distanceMetres, found, Refused } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { Restaurant as Row } from '../generated/client.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';
import { type Amendment, differences, type NewOrder } from '../orders/domain/details.js';
import { readPolicy } from '../planning/policy.js';
import { positionOf } from '../restaurants/domain/restaurant.js';
import { lockRestaurant, restaurant } from '../restaurants/restaurant-store.js';
import { promiseFrom } from './promises.js';

/** A customer may still move the pin to their door. */
const SAME_PLACE_METRES = 250;

/** What the order gives itself stands, if it agrees with the quote. */
export async function withQuote({ db, origin }: Change<Db>, order: NewOrder): Promise<NewOrder> {
  if (!order.quoteId) return order;
  const quote = found(
    await db.quote.findFirst({ where: { id: order.quoteId, tenantId: origin.tenantId } }),
    'quote.unknown',
  );
  if (quote.expiresAt <= new Date())
    throw new Refused('quote.expired', { expired_at: quote.expiresAt.toISOString() });
  const to = positionOf(order) ?? { latitude: quote.latitude, longitude: quote.longitude };
  if ((order.locationId ?? quote.locationId) !== quote.locationId)
    throw new Refused('quote.mismatch', { what: 'restaurant' });
  if (distanceMetres(to, quote) > SAME_PLACE_METRES)
    throw new Refused('quote.mismatch', { what: 'destination' });
  if (
    order.requestedAt &&
    order.requestedAt.getTime() !== quote.requestedAt?.getTime() &&
    order.requestedAt > quote.promisedAt
  ) {
    throw new Refused('quote.mismatch', { what: 'time' });
  }
  return {
    ...order,
    ...to,
    locationId: quote.locationId,
    deliveryFee: quote.fee,
    requestedAt: order.requestedAt ?? quote.requestedAt,
    readyAt: order.readyAt ?? quote.readyAt,
    promisedAt: order.promisedAt ?? quote.promisedAt,
  };
}

/** An order that is there already is locked, and a change to its restaurant would wait for it. */
async function findRestaurant(
  change: Change<Db>,
  id: string | null | undefined,
  isNew: boolean,
): Promise<Row | null> {
  if (!id) return null;
  const where = { tenantId: change.origin.tenantId, id };
  return isNew ? lockRestaurant(change, id, 'read') : change.db.restaurant.findFirst({ where });
}

/**
 * Adds the restaurant to details that name a location. Where that has zones, it also adds the times
 * that nobody gave: when the order is placed, and again if it moves to another time or restaurant.
 */
export async function withRestaurant<T extends Amendment>(
  change: Change<Db>,
  before: DeliveryOrder | null,
  details: T,
): Promise<T> {
  const changes = differences(before ?? {}, details);
  const after: Amendment = { ...before, ...changes };
  const isRescheduled = before !== null && 'requestedAt' in changes;
  if (!(isRescheduled || 'locationId' in changes || 'inCheckout' in changes)) return details;

  const row = await findRestaurant(change, after.locationId, 'locationId' in changes);
  const located = { ...details, restaurant: row && restaurant.parse(row.details) };
  // A tenant that uses none of this gets no event for the end of a checkout.
  if (!before && after.inCheckout && !positionOf(row)) {
    const { mode } = await readPolicy(change.db, change.origin.tenantId);
    return { ...located, inCheckout: mode !== 'manual' };
  }
  const hasZones = row && Array.isArray(row.zones) && row.zones.length > 0;
  if (!hasZones || after.inCheckout || before?.status === 'in_transit') return located;

  const now = new Date();
  const kept = isRescheduled ? details : after;
  const times = await promiseFrom(change.db, row, {
    to: positionOf(after),
    requestedAt: after.requestedAt ?? null,
    readyAt: kept.readyAt,
    now,
  });
  const promisedAt = kept.promisedAt ?? times.promisedAt;
  // An order that comes with an earlier promise must not be held back by our guess for the kitchen.
  const sooner = Math.max(0, times.promisedAt.getTime() - promisedAt.getTime());
  const guess = new Date(Math.max(now.getTime(), times.readyAt.getTime() - sooner));
  return { ...located, readyAt: kept.readyAt ?? guess, promisedAt };
}
