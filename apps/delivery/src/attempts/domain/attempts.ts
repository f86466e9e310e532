// A failed delivery order stays failed. Trying again makes another one, which names it.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import { deliveryRetried, deliveryReturned } from '@doorstep/messages';
import {
  type DeliveryOrder,
  type OrderDecision,
  orderReference,
  revise,
  type Step,
  unchanged,
  wrongStatus,
} from '../../orders/domain/delivery-order.js';
import {
  type Amendment,
  differences,
  isElsewhere,
  type NewOrder,
} from '../../orders/domain/details.js';

export type AttemptRefusal = `delivery.${'wrong_status' | 'already_retried' | 'not_retriable'}`;

/** The same order for the same customer, with none of the old times, and with any corrections. */
export function nextAttempt(
  failed: DeliveryOrder,
  corrections: Amendment,
  now: Date,
): Decision<NewOrder, AttemptRefusal> {
  const {
    id,
    status,
    nextAttemptId,
    orderId,
    kind,
    pickupId,
    invoice,
    requiresSignature,
    deliveryFee,
  } = failed;
  if (status !== 'failed')
    return refuse('delivery.wrong_status', { status, action: 'tried again' });
  if (nextAttemptId !== null) return refuse('delivery.already_retried', { id: nextAttemptId });
  if (failed.cancelledBySeller)
    return refuse('delivery.not_retriable', { cause: 'its seller has cancelled it' });
  if (failed.isLeg)
    return refuse('delivery.not_retriable', {
      cause: 'it is a fulfillment leg, which is routed again there',
    });

  // A guess at the door is made afresh, since it may be why the first attempt failed.
  const isUnsure = failed.locatedBy !== null || isElsewhere(failed, corrections);
  return accept({
    ...differences({}, failed),
    // Food that has come back is made afresh.
    ...{ requestedAt: null, readyAt: failed.returnedAt ? null : now, promisedAt: null },
    ...(isUnsure && { latitude: null, longitude: null }),
    ...differences({}, corrections),
    problems: corrections.problems,
    ...{ orderId, kind, pickupId, invoice, requiresSignature, deliveryFee },
    previousAttemptId: id,
    firstAttemptId: failed.firstAttemptId ?? id,
  });
}

export function markRetried(before: DeliveryOrder, nextAttemptId: string, now: Date): Step {
  const order = revise(before, { nextAttemptId });
  return {
    order,
    facts: [deliveryRetried.of({ ...orderReference(order), next_attempt_id: nextAttemptId }, now)],
  };
}

/** Doing so again changes nothing. */
export function returnGoods(before: DeliveryOrder, at: Date): OrderDecision {
  const { status, dispatchedAt, driverId } = before;
  if (status !== 'failed' && !(status === 'cancelled' && dispatchedAt))
    return wrongStatus(before, 'returned');
  if (before.returnedAt) return accept(unchanged(before));
  const order = revise(before, { returnedAt: at });
  return accept({
    order,
    facts: [deliveryReturned.of({ ...orderReference(order), driver_id: driverId }, at)],
  });
}
