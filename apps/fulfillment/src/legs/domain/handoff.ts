import { distanceMetres, SECOND_MS } from '@doorstep/kernel';
import { handoffCompleted, handoffRefused, legProgressed } from '@doorstep/messages';
import { isUnderWay, type ProviderInput } from './leg.js';
import { end } from './settlement.js';
import type { Turn } from './turn.js';
import { verify } from './verification.js';

const CODE_TRIES = 5;
const GEOFENCE_METRES = 150;

type Attempt = Extract<ProviderInput, { type: 'handoff' }>;

/** Only now does the provider learn who and where. */
export function release(turn: Turn): void {
  const { leg } = turn;
  if (!leg.providerId || !verify(turn, 'before_dispatch')) return;
  leg.releasedAt = turn.world.now;
  turn.wait('authorized', 'handoff_seconds');
  turn.record(legProgressed, 'released_to_provider', { status: leg.status });
  turn.call(leg.providerId, 'leg.released');
  if (leg.method !== 'doorstep_proof') issueCode(turn);
}

export function issueCode(turn: Turn): void {
  turn.leg.triesLeft = CODE_TRIES;
  turn.notices.push('code');
}

/** Reports can overtake each other, so a leg only ever moves forward. */
export function progress(turn: Turn, status: 'dispatched' | 'arrived'): void {
  const { leg } = turn;
  if (leg.status !== 'authorized' && (leg.status !== 'dispatched' || status !== 'arrived')) return;
  leg.status = status;
  turn.record(legProgressed, `provider_${status}`, { status });
}

export function raise(turn: Turn, trouble: 'handoff_overdue' | 'handoff_locked'): void {
  turn.leg.code = trouble;
  turn.wait('exception', 'exception_seconds');
  turn.troubles.push(trouble);
  turn.notices.push('delayed');
}

function fault({ leg, world }: Turn, { code, position, conditionsMet }: Attempt): string | null {
  if (leg.method === 'doorstep_proof') return 'proof_required';
  if (leg.triesLeft === 0) return 'locked';
  if (code === 'missing') return 'code_missing';
  const isAtDoor =
    position !== null && distanceMetres(position, world.destination) <= GEOFENCE_METRES;
  if (leg.method === 'geofence_code' && !isAtDoor) return 'outside_geofence';
  if (!leg.conditions.every((each) => conditionsMet.includes(each))) return 'conditions_unmet';
  return code === 'wrong' ? 'code_wrong' : null;
}

export function attemptHandoff(turn: Turn, attempt: Attempt): void {
  const { leg } = turn;
  if (leg.outcome === 'delivered') return turn.refuse('handoff.already_completed');
  if (!isUnderWay(leg) || !verify(turn))
    return turn.refuse('handoff.not_under_way', { state: leg.code ?? leg.status });
  const rule = fault(turn, attempt);
  if (rule === null) return complete(turn, leg.method ?? 'pin');
  turn.refuse(`handoff.${rule}`, {
    tries_left: rule === 'code_wrong' ? --leg.triesLeft : leg.triesLeft,
  });
  turn.record(handoffRefused, rule, { tries_left: leg.triesLeft });
  if (rule === 'code_wrong' && leg.triesLeft === 0) raise(turn, 'handoff_locked');
}

/** For a handoff that we hear of afterwards. Without consent nothing is charged for it. */
export function complete(turn: Turn, rule: string): void {
  const { leg, world } = turn;
  if (leg.outcome === 'delivered') return;
  if (!isUnderWay(leg) || !verify(turn, 'before_handoff'))
    return void turn.troubles.push('handoff_after_end');
  const seconds = (world.now.getTime() - (leg.releasedAt?.getTime() ?? 0)) / SECOND_MS;
  const proof_event_id = rule === 'doorstep_proof' ? leg.proofEventId : null;
  turn.record(handoffCompleted, rule, {
    proof_event_id,
    seconds_since_release: Math.max(0, Math.round(seconds)),
  });
  end(turn, 'delivered', rule);
}

/** A proof counts if it is by the driver whom the provider named, whichever we hear of first. */
export function matchProof(turn: Turn): void {
  const { method, driverId, proofDriverId } = turn.leg;
  if (method === 'doorstep_proof' && driverId !== null && driverId === proofDriverId)
    complete(turn, 'doorstep_proof');
}
