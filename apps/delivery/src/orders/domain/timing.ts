// An order's promise, and what is said when it is in danger.
import { deliveryAtRisk, deliveryLate, deliveryNeedsDriver } from '@doorstep/messages';
import {
  type DeliveryOrder,
  isOpen,
  orderReference,
  revise,
  type Step,
  unchanged,
} from './delivery-order.js';

const EVENTS = { at_risk: deliveryAtRisk, late: deliveryLate, needs_driver: deliveryNeedsDriver };

/** By the clock, so it is true at once. One that failed or was cancelled is not late. */
export function isLate(order: DeliveryOrder, now: Date): boolean {
  const until = isOpen(order) ? now : order.deliveredAt;
  return order.promisedAt !== null && until !== null && until > order.promisedAt;
}

export function raise(
  before: DeliveryOrder,
  alerts: readonly (keyof typeof EVENTS)[],
  now: Date,
): Step {
  if (alerts.length === 0) return unchanged(before);
  const order = revise(before, { raisedAlerts: [...before.raisedAlerts, ...alerts] });
  const payload = {
    ...orderReference(order),
    location_id: order.locationId,
    promised_at: order.promisedAt?.toISOString() ?? null,
    eta: order.expectedAt?.toISOString() ?? null,
    reason: order.dispatchNote,
  };
  return { order, facts: alerts.map((alert) => EVENTS[alert].of(payload, now)) };
}
