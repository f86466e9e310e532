import { workFlagged, workReviewed } from '@doorstep/messages';
import {
  type DeliveryOrder,
  orderReference,
  revise,
  type Step,
  unchanged,
} from './delivery-order.js';

export type DriverConflict = 'delivery.cancelled_meanwhile' | 'delivery.reassigned_meanwhile';

/** Why the order is no longer this driver's to work on, if it is not. */
export function conflictFor(order: DeliveryOrder, driverId: string): DriverConflict | null {
  if (order.driverId !== driverId) return 'delivery.reassigned_meanwhile';
  return order.status === 'cancelled' ? 'delivery.cancelled_meanwhile' : null;
}

export function flag(
  before: DeliveryOrder,
  work: { work: string; work_id: string; driver_id: string; code: string },
  at: Date,
): Step {
  const order = revise(before, { flagged: true });
  return { order, facts: [workFlagged.of({ ...orderReference(order), ...work }, at)] };
}

export function review(before: DeliveryOrder, note: string | null, at: Date): Step {
  if (!before.flagged && before.attention.length === 0) return unchanged(before);
  const order = revise(before, { flagged: false, attention: [] });
  return { order, facts: [workReviewed.of({ ...orderReference(order), note }, at)] };
}
