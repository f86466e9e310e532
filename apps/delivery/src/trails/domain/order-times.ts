import { DAY_MS } from '@doorstep/kernel';
import type { DeliveryOrder } from '../../orders/domain/delivery-order.js';
import { type Doubt, doubtAboutTime } from './fixes.js';

const OLDEST_INVOICE_MS = 365 * DAY_MS;
const LONGEST_OFFLINE_MS = 7 * DAY_MS;

/** The invoice's time, unless it is a placeholder such as 1970, or else the order's creation. */
export function orderedAt({ invoice, createdAt }: DeliveryOrder): Date {
  const stated = new Date(invoice?.ordered_at ?? createdAt);
  return createdAt.getTime() - stated.getTime() > OLDEST_INVOICE_MS ? createdAt : stated;
}

/** Why the time of a command on this order cannot be true, if it cannot. */
export function doubtAboutCommand(order: DeliveryOrder, at: Date, receivedAt: Date): Doubt | null {
  const { invoice, createdAt, dispatchedAt, deliveredAt } = order;
  // A scanned invoice leaves and is delivered in one moment, and becomes an order only at the upload.
  const isScanned = invoice && dispatchedAt && dispatchedAt.getTime() === deliveredAt?.getTime();
  const sinceMs = isScanned
    ? createdAt.getTime() - LONGEST_OFFLINE_MS
    : Math.min(createdAt.getTime(), orderedAt(order).getTime());
  return doubtAboutTime(at, { since: new Date(sinceMs), receivedAt });
}
