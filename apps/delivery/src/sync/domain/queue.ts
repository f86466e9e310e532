// An operation is applied, deferred until the order is ready for it, or refused. Whatever a driver
// did that cannot count is flagged, so that a person sees it.
import type { Command } from '../../orders/domain/command.js';
import {
  combineSteps,
  type CommandContext,
  type DeliveryOrder,
  isOpen,
  type Step,
  unchanged,
} from '../../orders/domain/delivery-order.js';
import { conflictFor, flag } from '../../orders/domain/flags.js';

export interface OperationResult {
  readonly outcome: 'applied' | 'deferred' | 'refused';
  readonly code: string | null;
  readonly flagged: boolean;
}

export interface Operation extends OperationResult {
  readonly id: string;
  readonly driverId: string;
  readonly deliveryOrderId: string;
  readonly type: string;
  readonly data: string | null;
  readonly occurredAt: Date;
  readonly receivedAt: Date;
}

export interface Queued {
  readonly operation: Operation;
  readonly command: Command;
}

type Circumstances = Pick<CommandContext, 'now' | 'newId' | 'trail'>;

/** The one refusal that can be lifted later: the proof may still come. */
export const AWAITS_PROOF = 'delivery.proof_required';

/** False if nothing changed that a waiting operation could be waiting for. */
export function mayUnblockQueue(before: DeliveryOrder, after: DeliveryOrder): boolean {
  const awaited = ['status', 'driverId', 'proofEventId', 'requiresProof'] as const;
  return before.driverId !== null && awaited.some((field) => before[field] !== after[field]);
}

/** Applies all that can be applied, oldest first, and gives each operation its present verdict. */
export function applyQueue(
  order: DeliveryOrder,
  queue: readonly Queued[],
  given: Circumstances,
): { step: Step; operations: Operation[] } {
  let step = unchanged(order);
  const trail: Circumstances['trail'] = () => [...(step.points ?? []), ...given.trail()];
  const operations: Operation[] = [];
  let waiting = queue.toSorted(
    (a, b) => a.operation.occurredAt.getTime() - b.operation.occurredAt.getTime(),
  );
  // A wrong clock can date an operation before what it depends on, so go round until none moves.
  for (let count = Infinity; waiting.length < count;) {
    count = waiting.length;
    waiting = waiting.flatMap((queued) => {
      const { verdict, next } = attempt(step.order, queued, { ...given, trail });
      const operation = { ...queued.operation, ...verdict };
      step = combineSteps(step, next);
      if (verdict.outcome === 'deferred') return { ...queued, operation };
      operations.push(operation);
      return [];
    });
  }
  return { step, operations: [...operations, ...waiting.map((queued) => queued.operation)] };
}

function attempt(
  order: DeliveryOrder,
  { operation, command }: Queued,
  given: Circumstances,
): { verdict: OperationResult; next: Step } {
  const { id, type, driverId, occurredAt: at } = operation;
  const flagged = (
    outcome: OperationResult['outcome'],
    code: string,
    step = unchanged(order),
  ): ReturnType<typeof attempt> => {
    // One flag is enough for a long trail, and for an operation that is only tried again.
    const isKnown = operation.flagged || (outcome === 'applied' && order.flagged);
    const work = { work: type, work_id: id, driver_id: driverId, code };
    const next = isKnown ? step : combineSteps(step, flag(step.order, work, at));
    return { verdict: { outcome, code, flagged: true }, next };
  };

  const isReply =
    command.nature === 'answer' || (command.nature === 'sequel' && order.driverId === driverId);
  const conflict = isReply ? null : conflictFor(order, driverId);
  if (conflict && command.nature !== 'record') return flagged('refused', conflict);
  const decision = command.decide(order, {
    ...given,
    at,
    driverId,
    byOperator: false,
    queued: true,
  });
  if (decision.accepted) {
    if (conflict) return flagged('applied', conflict, decision.value);
    return { verdict: { outcome: 'applied', code: null, flagged: false }, next: decision.value };
  }

  const { code } = decision.refusal;
  const next = unchanged(order);
  if (command.nature === 'start' || command.nature === 'answer')
    return { verdict: { outcome: 'refused', code, flagged: false }, next };
  if (code === 'delivery.wrong_status' && isOpen(order)) {
    return { verdict: { outcome: 'deferred', code: 'operation.waiting', flagged: false }, next };
  }
  return flagged('refused', code);
}
