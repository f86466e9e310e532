import { accept, type Decision, refuse } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { type DeliveryOrder, isOpen } from '../orders/domain/delivery-order.js';
import type { NewOrder } from '../orders/domain/details.js';
import type { OrderChanges } from '../orders/order-changes.js';
import { lockLatestOrder } from '../orders/order-store.js';

/** The locked order that a scanned invoice stands for: the driver's own if it is open, or a new one. */
export async function orderForScan(
  change: Change<Db>,
  changes: OrderChanges,
  { driverId, details }: { driverId: string; details: NewOrder },
): Promise<Decision<DeliveryOrder, 'delivery.already_open' | 'delivery.already_delivered'>> {
  const facts = { order_id: details.orderId };
  const latest =
    (await lockLatestOrder(change, details.orderId, { driverId, closedAt: null })) ??
    (await lockLatestOrder(change, details.orderId));
  if (latest?.status === 'delivered') return refuse('delivery.already_delivered', facts);
  if (latest && isOpen(latest)) {
    return latest.driverId === driverId ? accept(latest) : refuse('delivery.already_open', facts);
  }
  const [order] = await changes.createFor(change, driverId, [details]);
  return order ? accept(order) : refuse('delivery.already_open', facts);
}
