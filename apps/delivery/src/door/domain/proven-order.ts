import { narrow } from '@doorstep/kernel';
import { type DeliveryOrder, hasDriven } from '../../orders/domain/delivery-order.js';
import type { DoorstepProof } from './handover.js';

export interface NamedProof extends DoorstepProof {
  readonly deliveryOrderId: string | undefined;
  readonly customerId: string;
}

/**
 * Of the delivery orders with a proof's `order_id`, oldest first, the one that it is for. Several
 * if they were open side by side with the same driver, and nothing tells them apart.
 */
export function provenOrders(
  orders: readonly DeliveryOrder[],
  proof: NamedProof,
): readonly DeliveryOrder[] {
  const { deliveryOrderId, customerId, driverId, provenAt } = proof;
  if (deliveryOrderId) return orders.filter(({ id }) => id === deliveryOrderId);
  const made = orders.filter(({ createdAt }) => createdAt <= provenAt);
  const latest = made.at(-1);
  const wasOpenAt =
    (at: Date) =>
    ({ closedAt }: DeliveryOrder): boolean =>
      closedAt === null || closedAt > at;
  // One that had ended before the latest began is an earlier attempt, or another day's order.
  const rivals = made.filter(
    (order) => order === latest || (latest && wasOpenAt(latest.createdAt)(order)),
  );
  return narrow(
    rivals,
    (order) => order.proofEventId === proof.id,
    (order) => order.customerId === customerId,
    (order) => hasDriven(order, driverId),
    wasOpenAt(provenAt),
    (order) => order.driverId === driverId,
  );
}
