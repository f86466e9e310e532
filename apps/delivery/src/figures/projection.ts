import { deliveryDispatched } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';
import { doubtAboutCommand, orderedAt } from '../trails/domain/order-times.js';

/** Null where a time is missing, or a wrong clock has put the end before the start. */
function spanMs(from: Date | null, to: Date | null): number | null {
  return from && to && from <= to ? to.getTime() - from.getTime() : null;
}

async function credibleDeparture(db: Db, order: DeliveryOrder): Promise<Date | null> {
  const entry = await db.historyEntry.findFirst({
    where: { deliveryOrderId: order.id, type: deliveryDispatched.type },
    select: { receivedAt: true },
  });
  const at = order.dispatchedAt;
  return at && !doubtAboutCommand(order, at, entry?.receivedAt ?? new Date()) ? at : null;
}

/** Commits with the order, so the figures are never behind. A late departure corrects its row. */
export async function projectTrip({ db }: Change<Db>, order: DeliveryOrder): Promise<void> {
  const { id: deliveryOrderId, driverId, status, endedAt, closedAt } = order;
  if (driverId === null || !endedAt || !closedAt || status === 'cancelled' || order.atCounter)
    return;
  const leftAt = await credibleDeparture(db, order);
  const isTimed = doubtAboutCommand(order, endedAt, closedAt) === null;
  const trip = {
    deliveryOrderId,
    tenantId: order.tenantId,
    orderId: order.orderId,
    driverId,
    customerId: order.customerId,
    branchId: order.locationId,
    delivered: status === 'delivered',
    shortLines: order.shortfalls.length,
    orderedAt: orderedAt(order),
    dispatchedAt: isTimed ? leftAt : null,
    endedAt: isTimed ? endedAt : closedAt,
    processingMs: spanMs(orderedAt(order), leftAt),
    deliveryMs: isTimed ? spanMs(leftAt, order.deliveredAt) : null,
  };
  await db.trip.upsert({ where: { deliveryOrderId }, create: trip, update: trip });
}
