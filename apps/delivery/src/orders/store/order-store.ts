import type { Change } from '@doorstep/messaging';
import type { Db } from '../../store/database.js';
import { type DeliveryOrder, OPEN_STATUSES, type Step } from '../domain/delivery-order.js';

/** Loads an order, and holds its row until the change commits. */
export async function lockOrder(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
): Promise<DeliveryOrder | null> {
  await db.$executeRaw`
    SELECT FROM delivery_orders WHERE id = ${id}::uuid AND tenant_id = ${tenantId}::uuid FOR UPDATE`;
  return db.deliveryOrder.findFirst({ where: { id, tenantId } });
}

export function findOpenOrders(
  db: Db,
  orderIds: readonly string[],
  tenantIds: readonly string[],
): Promise<Pick<DeliveryOrder, 'id' | 'tenantId' | 'orderId'>[]> {
  return db.deliveryOrder.findMany({
    where: {
      tenantId: { in: [...new Set(tenantIds)] },
      orderId: { in: [...orderIds] },
      status: { in: [...OPEN_STATUSES] },
    },
    select: { id: true, tenantId: true, orderId: true },
  });
}

/** False if the `order_id` already has an open delivery order. */
export async function insertOrder({ db, emit }: Change<Db>, step: Step): Promise<boolean> {
  const { count } = await db.deliveryOrder.createMany({ data: step.order, skipDuplicates: true });
  if (count > 0) emit(...step.facts);
  return count > 0;
}

export async function saveOrder({ db, emit }: Change<Db>, { order, facts }: Step): Promise<void> {
  if (facts.length === 0) return;
  await db.deliveryOrder.updateMany({ where: { id: order.id }, data: order });
  emit(...facts);
}
