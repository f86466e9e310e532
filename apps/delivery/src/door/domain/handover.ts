import { accept, refuse } from '@doorstep/kernel';
import { deliveryConfirmed, deliveryUpdated, proofAttached } from '@doorstep/messages';
import { type CountedLine, countLines } from '../../invoices/domain/invoice.js';
import {
  combineSteps,
  type CommandContext,
  type DeliveryOrder,
  hasDriven,
  isOpen,
  type OrderDecision,
  orderReference,
  revise,
  type Step,
  unchanged,
  wrongStatus,
} from '../../orders/domain/delivery-order.js';
import { publicDetails } from '../../orders/domain/details.js';
import { conflictFor, flag } from '../../orders/domain/flags.js';
import { dispatch } from '../../orders/domain/lifecycle.js';

type HandoverDetails = Pick<
  DeliveryOrder,
  'signature' | 'recipientName' | 'signatureStrokes' | 'shortfalls'
>;

export interface Confirmation extends Omit<HandoverDetails, 'shortfalls'> {
  readonly lines: readonly CountedLine[];
  readonly overrideReason: string | null;
}

const isSigned = (taken: HandoverDetails): boolean =>
  Boolean(taken.recipientName && taken.signatureStrokes);

/** A doorstep proof can deliver an order before the signature that it requires has synced. */
export function awaitsSignature(order: DeliveryOrder): boolean {
  return order.requiresSignature && !isSigned(order) && !order.proofOverride && !order.atCounter;
}

export function confirm(
  before: DeliveryOrder,
  { lines, overrideReason, ...signed }: Confirmation,
  context: CommandContext,
): OrderDecision {
  const { status, driverId, requiresProof } = before;
  if (overrideReason !== null && !context.byOperator)
    return refuse('delivery.override_not_allowed');
  const counted = countLines(before.invoice, lines);
  if (!counted.accepted) return counted;
  const taken = { ...signed, shortfalls: counted.value };
  const isUnsigned = awaitsSignature(before) && !isSigned(taken);
  // The proof of a handover travels another way than the driver's queue, and may get here first.
  if (before.proofEventId !== null) {
    if (isUnsigned && overrideReason === null) return refuse('delivery.signature_required');
    if (context.queued || awaitsSignature(before) || (taken.signatureStrokes && isBlank(before))) {
      return sign(before, taken, isUnsigned ? overrideReason : null, context.at);
    }
  }
  if (status !== 'in_transit' || driverId === null) return wrongStatus(before, 'confirmed');
  if (requiresProof && overrideReason === null) return refuse('delivery.proof_required');
  if (isUnsigned && overrideReason === null) return refuse('delivery.signature_required');
  const proofOverride = requiresProof || isUnsigned ? overrideReason : null;
  return accept(deliver(before, { driverId, ...taken, proofOverride }, context));
}

/** A scanned invoice is at the door already, so its departure is taken as the same moment. */
export function confirmScanned(
  before: DeliveryOrder,
  confirmation: Confirmation,
  context: CommandContext,
): OrderDecision {
  const left = before.status === 'assigned' ? dispatch(before, context) : accept(unchanged(before));
  if (!left.accepted) return left;
  const confirmed = confirm(left.value.order, confirmation, context);
  return confirmed.accepted ? accept(combineSteps(left.value, confirmed.value)) : confirmed;
}

/** The seller vouches for a handover at its own counter, so no proof or signature is asked for. */
export function receiveAtCounter(before: DeliveryOrder, now: Date): OrderDecision {
  const { driverId } = before;
  if (!isOpen(before) || driverId === null) return wrongStatus(before, 'received');
  return accept(deliver(before, { driverId, atCounter: true }, { at: now, now }));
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
    conflictFor(before, driverId) ?? (before.status === 'failed' ? 'delivery.wrong_status' : null);
  if (code) return flag(before, { work: 'proof', work_id: id, driver_id: driverId, code }, at);
  if (isOpen(before)) return deliver(before, { driverId, proofEventId: id }, { at, now });
  const order = revise(before, { proofEventId: id });
  const payload = { ...orderReference(order), driver_id: driverId, proof_event_id: id };
  return { order, facts: [proofAttached.of(payload, at)] };
}

function deliver(
  before: DeliveryOrder,
  how: Partial<DeliveryOrder> & { driverId: string },
  { at, now }: Pick<CommandContext, 'at' | 'now'>,
): Step {
  const order = revise(before, {
    ...how,
    status: 'delivered',
    deliveredAt: at,
    endedAt: at,
    closedAt: now,
  });
  const payload = {
    ...orderReference(order),
    driver_id: how.driverId,
    proof_event_id: order.proofEventId,
    override_reason: order.proofOverride,
    ...(order.shortfalls.length > 0 && { short_lines: order.shortfalls.length }),
    ...(order.atCounter && { at_counter: true }),
  };
  return { order, facts: [deliveryConfirmed.of(payload, at)] };
}

const isBlank = ({
  signature,
  recipientName,
  signatureStrokes,
  shortfalls,
}: HandoverDetails): boolean =>
  (signature ?? recipientName ?? signatureStrokes) === null && shortfalls.length === 0;

function fingerprintOf({
  signature,
  recipientName,
  signatureStrokes,
  shortfalls,
}: HandoverDetails): string {
  const counts = shortfalls.map(({ line, quantity }) => [line, quantity]);
  return JSON.stringify([signature, recipientName, signatureStrokes, counts]);
}

/**
 * Adds to an order that a proof has delivered. Once it has any signature that it requires, what was
 * taken down at the door is never written over: a second account is refused, and not dropped.
 */
function sign(
  before: DeliveryOrder,
  taken: HandoverDetails,
  waiver: string | null,
  at: Date,
): OrderDecision {
  const isNews = !isBlank(taken) && fingerprintOf(taken) !== fingerprintOf(before);
  if (isNews && !isBlank(before) && !awaitsSignature(before)) {
    return wrongStatus(before, 'confirmed again');
  }
  if (!isNews && waiver === null) return accept(unchanged(before));
  const order = revise(before, {
    ...(isNews && taken),
    proofOverride: waiver ?? before.proofOverride,
  });
  const changed = [...(isNews ? ['signature'] : []), ...(waiver ? ['override_reason'] : [])];
  return accept({ order, facts: [deliveryUpdated.of({ ...publicDetails(order), changed }, at)] });
}
