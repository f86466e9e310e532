import { workFlagged, workReviewed } from '@doorstep/messages';
import { about, type DeliveryOrder, revise, type Step, unchanged } from './delivery-order.js';

export type Overtaken = 'delivery.cancelled_meanwhile' | 'delivery.reassigned_meanwhile';

/** Why the order is no longer this driver's to work on, if it is not. */
export function overtaken(order: DeliveryOrder, driverId: string): Overtaken | null {
  if (order.driverId !== driverId) return 'delivery.reassigned_meanwhile';
  return order.status === 'cancelled' ? 'delivery.cancelled_meanwhile' : null;
}

export function flag(
  before: DeliveryOrder,
  work: { work: string; work_id: string; driver_id: string; code: string },
  at: Date,
): Step {
  const order = revise(before, { flagged: true });
  return { order, facts: [workFlagged.of({ ...about(order), ...work }, at)] };
}

export function review(before: DeliveryOrder, note: string | null, at: Date): Step {
  if (!before.flagged) return unchanged(before);
  const order = revise(before, { flagged: false });
  return { order, facts: [workReviewed.of({ ...about(order), note }, at)] };
}
