import { distanceMetres, SECOND_MS } from '@doorstep/kernel';
import { handoffCompleted, handoffRefused, legProgressed } from '@doorstep/messages';
import { isUnderWay, type ProviderInput } from './leg.js';
import { end } from './settlement.js';
import type { Transition } from './transition.js';
import { verify } from './verification.js';

const CODE_TRIES = 5;
const GEOFENCE_METRES = 150;

type Attempt = Extract<ProviderInput, { type: 'handoff' }>;

/** Only now does the provider learn who and where. */
export function release(transition: Transition): void {
  const { leg } = transition;
  if (!leg.providerId || !verify(transition, 'before_dispatch')) return;
  leg.releasedAt = transition.context.now;
  transition.wait('authorized', 'handoff_seconds');
  transition.record(legProgressed, 'released_to_provider', { status: leg.status });
  transition.call(leg.providerId, 'leg.released');
  if (leg.method !== 'doorstep_proof') issueCode(transition);
}

export function issueCode(transition: Transition): void {
  transition.leg.triesLeft = CODE_TRIES;
  transition.notices.push('code');
}

/** Reports can overtake each other, so a leg only ever moves forward. */
export function progress(transition: Transition, status: 'dispatched' | 'arrived'): void {
  const { leg } = transition;
  if (leg.status !== 'authorized' && (leg.status !== 'dispatched' || status !== 'arrived')) return;
  leg.status = status;
  transition.record(legProgressed, `provider_${status}`, { status });
}

export function raise(transition: Transition, trouble: 'handoff_overdue' | 'handoff_locked'): void {
  transition.leg.code = trouble;
  transition.wait('exception', 'exception_seconds');
  transition.troubles.push(trouble);
  transition.notices.push('delayed');
}

function fault(
  { leg, context }: Transition,
  { code, position, conditionsMet }: Attempt,
): string | null {
  if (leg.method === 'doorstep_proof') return 'proof_required';
  if (leg.triesLeft === 0) return 'locked';
  if (code === 'missing') return 'code_missing';
  const isAtDoor =
    position !== null && distanceMetres(position, context.destination) <= GEOFENCE_METRES;
  if (leg.method === 'geofence_code' && !isAtDoor) return 'outside_geofence';
  if (!leg.conditions.every((each) => conditionsMet.includes(each))) return 'conditions_unmet';
  return code === 'wrong' ? 'code_wrong' : null;
}

export function attemptHandoff(transition: Transition, attempt: Attempt): void {
  const { leg } = transition;
  if (leg.outcome === 'delivered') return transition.refuse('handoff.already_completed');
  if (!isUnderWay(leg) || !verify(transition))
    return transition.refuse('handoff.not_under_way', { state: leg.code ?? leg.status });
  const rule = fault(transition, attempt);
  if (rule === null) return complete(transition, leg.method ?? 'pin');
  transition.refuse(`handoff.${rule}`, {
    tries_left: rule === 'code_wrong' ? --leg.triesLeft : leg.triesLeft,
  });
  transition.record(handoffRefused, rule, { tries_left: leg.triesLeft });
  if (rule === 'code_wrong' && leg.triesLeft === 0) raise(transition, 'handoff_locked');
}

/** For a handoff that is reported afterwards. Without consent nothing is charged for it. */
export function complete(transition: Transition, rule: string): void {
  const { leg, context } = transition;
  if (leg.outcome === 'delivered') return;
  if (!isUnderWay(leg) || !verify(transition, 'before_handoff'))
    return void transition.troubles.push('handoff_after_end');
  const seconds = (context.now.getTime() - (leg.releasedAt?.getTime() ?? 0)) / SECOND_MS;
  const proof_event_id = rule === 'doorstep_proof' ? leg.proofEventId : null;
  transition.record(handoffCompleted, rule, {
    proof_event_id,
    seconds_since_release: Math.max(0, Math.round(seconds)),
  });
  end(transition, 'delivered', rule);
}

/** A proof counts if it is by the driver whom the provider named, whichever arrives first. */
export function matchProof(transition: Transition): void {
  const { method, driverId, proofDriverId } = transition.leg;
  if (method === 'doorstep_proof' && driverId !== null && driverId === proofDriverId)
    complete(transition, 'doorstep_proof');
}
