import { accept, refuse } from '@doorstep/kernel';
import { deliveryConfirmed, deliveryUpdated, proofAttached } from '@doorstep/messages';
import {
  about,
  type Act,
  type DeliveryOrder,
  hasDriven,
  isOpen,
  revise,
  type Ruling,
  type Step,
  unchanged,
  wrongStatus,
} from './delivery-order.js';
import { publicDetails } from './details.js';
import { flag, overtaken } from './flags.js';

export interface Confirmation {
  readonly signature: string | null;
  readonly overrideReason: string | null;
}

export function confirm(
  before: DeliveryOrder,
  { signature, overrideReason }: Confirmation,
  act: Act,
): Ruling {
  const { status, driverId, requiresProof } = before;
  if (overrideReason !== null && !act.byOperator) return refuse('delivery.override_not_allowed');
  // The proof of a handover travels another way than the driver's queue, and may get here first.
  if (act.queued && before.proofEventId !== null) return accept(sign(before, signature, act.at));
  if (status !== 'in_transit' || driverId === null) return wrongStatus(before, 'confirmed');
  if (requiresProof && overrideReason === null) return refuse('delivery.proof_required');
  const proofOverride = requiresProof ? overrideReason : null;
  return accept(deliver(before, { driverId, signature, proofOverride }, act));
}

export interface DoorstepProof {
  readonly id: string;
  readonly driverId: string;
  readonly provenAt: Date;
}

/**
 * A proof confirms the order even if its driver forgot to dispatch it. One from before the delivery
 * order existed was of an earlier attempt. One that can no longer count is flagged.
 */
export function confirmByProof(before: DeliveryOrder, proof: DoorstepProof, now: Date): Step {
  const { id, driverId, provenAt: at } = proof;
  if (!hasDriven(before, driverId) || at < before.createdAt || before.proofEventId !== null) {
    return unchanged(before);
  }
  const code =
    overtaken(before, driverId) ?? (before.status === 'failed' ? 'delivery.wrong_status' : null);
  if (code) return flag(before, { work: 'proof', work_id: id, driver_id: driverId, code }, at);
  if (isOpen(before)) return deliver(before, { driverId, proofEventId: id }, { at, now });
  const order = revise(before, { proofEventId: id });
  const payload = { ...about(order), driver_id: driverId, proof_event_id: id };
  return { order, facts: [proofAttached.of(payload, at)] };
}

function deliver(
  before: DeliveryOrder,
  how: Partial<DeliveryOrder> & { driverId: string },
  { at, now }: Pick<Act, 'at' | 'now'>,
): Step {
  const order = revise(before, {
    ...how,
    status: 'delivered',
    deliveredAt: at,
    endedAt: at,
    closedAt: now,
  });
  const payload = {
    ...about(order),
    driver_id: how.driverId,
    proof_event_id: order.proofEventId,
    override_reason: order.proofOverride,
  };
  return { order, facts: [deliveryConfirmed.of(payload, at)] };
}

function sign(before: DeliveryOrder, signature: string | null, at: Date): Step {
  if (signature === null || before.signature !== null) return unchanged(before);
  const order = revise(before, { signature });
  const payload = { ...publicDetails(order), changed: ['signature'] };
  return { order, facts: [deliveryUpdated.of(payload, at)] };
}
