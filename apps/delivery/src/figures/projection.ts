import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';

/** Null where a time is missing, or a wrong clock has put the end before the start. */
function spanMs(from: Date | null, to: Date | null): number | null {
  return from && to && from <= to ? to.getTime() - from.getTime() : null;
}

/** Commits with the order, so the figures are never behind. A late departure corrects its row. */
export async function projectTrip({ db }: Change<Db>, order: DeliveryOrder): Promise<void> {
  const { id: deliveryOrderId, driverId, status, dispatchedAt, endedAt } = order;
  if (driverId === null || endedAt === null || status === 'cancelled' || order.atCounter) return;
  const orderedAt = new Date(order.invoice?.ordered_at ?? order.createdAt);
  const trip = {
    deliveryOrderId,
    tenantId: order.tenantId,
    orderId: order.orderId,
    driverId,
    customerId: order.customerId,
    branchId: order.locationId,
    delivered: status === 'delivered',
    shortLines: order.shortfalls.length,
    orderedAt,
    dispatchedAt,
    endedAt,
    processingMs: spanMs(orderedAt, dispatchedAt),
    deliveryMs: spanMs(dispatchedAt, order.deliveredAt),
  };
  await db.trip.upsert({ where: { deliveryOrderId }, create: trip, update: trip });
}
