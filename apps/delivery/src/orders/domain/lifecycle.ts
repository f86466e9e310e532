import { accept, refuse } from '@doorstep/kernel';
import {
  deliveryCancelled,
  deliveryDispatched,
  deliveryFailed,
  deliveryRetired,
  deliveryUpdated,
  issueReported,
} from '@doorstep/messages';
import {
  type CommandContext,
  type DeliveryOrder,
  isOpen,
  type Issue,
  type OrderDecision,
  orderReference,
  revise,
  unchanged,
  wrongStatus,
} from './delivery-order.js';
import { publicDetails } from './details.js';

const MAX_ISSUES = 100;

const SELLERS_REASON = 'Cancelled by the seller';

type When = Pick<CommandContext, 'at' | 'now'>;

/** A queued departure can arrive after the proof or the failure that followed it. */
export function dispatch(before: DeliveryOrder, { at, queued }: CommandContext): OrderDecision {
  const { status, driverId, dispatchedAt } = before;
  const isLate = queued && !dispatchedAt && (status === 'delivered' || status === 'failed');
  if (driverId === null || (status !== 'assigned' && !isLate)) {
    return wrongStatus(before, 'dispatched');
  }
  const order = revise(before, { status: isLate ? status : 'in_transit', dispatchedAt: at });
  return accept({
    order,
    facts: [deliveryDispatched.of({ ...orderReference(order), driver_id: driverId }, at)],
  });
}

export function reportIssue(
  before: DeliveryOrder,
  { type, description }: Pick<Issue, 'type' | 'description'>,
  { at, now, driverId, newId }: CommandContext,
): OrderDecision {
  if (before.issues.length >= MAX_ISSUES) {
    return refuse('delivery.too_many_issues', { limit: MAX_ISSUES });
  }
  const times = { occurred_at: at.toISOString(), received_at: now.toISOString() };
  const issue = { id: newId(), type, description, driver_id: driverId, ...times };
  const rank = (each: Issue): string => `${each.occurred_at} ${each.type} ${each.description}`;
  const issues = [...before.issues, issue].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  const order = revise(before, { issues });
  const payload = {
    ...orderReference(order),
    driver_id: driverId,
    issue_id: issue.id,
    issue_type: type,
  };
  return accept({ order, facts: [issueReported.of(payload, at)] });
}

export function fail(before: DeliveryOrder, reason: string, { at, now }: When): OrderDecision {
  const { driverId } = before;
  if (!isOpen(before) || driverId === null) return wrongStatus(before, 'failed');
  const order = revise(before, { status: 'failed', endReason: reason, endedAt: at, closedAt: now });
  return accept({
    order,
    facts: [deliveryFailed.of({ ...orderReference(order), driver_id: driverId, reason }, at)],
  });
}

export function cancel(before: DeliveryOrder, reason: string, { at, now }: When): OrderDecision {
  if (!isOpen(before)) return wrongStatus(before, 'cancelled');
  const order = revise(before, {
    status: 'cancelled',
    endReason: reason,
    endedAt: at,
    closedAt: now,
  });
  const payload = { ...orderReference(order), driver_id: order.driverId, reason };
  return accept({ order, facts: [deliveryCancelled.of(payload, at)] });
}

/** An order that failed or was cancelled keeps its status, and its first reason in its history. */
export function cancelBySeller(before: DeliveryOrder, now: Date): OrderDecision {
  if (before.cancelledBySeller) return accept(unchanged(before));
  const marked = { ...before, cancelledBySeller: true };
  if (before.status !== 'cancelled' && before.status !== 'failed') {
    return cancel(marked, SELLERS_REASON, { at: now, now });
  }
  const order = revise(marked, { endReason: SELLERS_REASON });
  const payload = { ...publicDetails(order), changed: ['reason'] };
  return accept({ order, facts: [deliveryUpdated.of(payload, now)] });
}

/** The driver confirms that they know of the cancellation. Doing so again changes nothing. */
export function retire(before: DeliveryOrder, context: CommandContext): OrderDecision {
  const { status, driverId } = before;
  if (status !== 'cancelled' || driverId === null) return wrongStatus(before, 'retired');
  if (before.retiredAt || (context.driverId ?? driverId) !== driverId)
    return accept(unchanged(before));
  const order = revise(before, { retiredAt: context.at });
  return accept({
    order,
    facts: [deliveryRetired.of({ ...orderReference(order), driver_id: driverId }, context.at)],
  });
}
