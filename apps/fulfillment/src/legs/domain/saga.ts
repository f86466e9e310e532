import type { Money } from '@doorstep/kernel';
import { attemptHandoff, complete, matchProof, progress, raise, release } from './handoff.js';
import { intervene } from './intervention.js';
import {
  type Input,
  isUnderWay,
  type Leg,
  type LegContext,
  type ProviderInput,
  type Step,
} from './leg.js';
import { acceptLeg, askForOffers, offerToNext, onOffer, reroute, setPrice } from './routing.js';
import { end, onPaymentInput } from './settlement.js';
import { Transition } from './transition.js';
import { verify } from './verification.js';

/** The whole life of a leg, as a pure function. Any input may come again, late or out of order. */
export function advance(before: Leg, input: Input, context: LegContext): Step {
  const transition = new Transition(before, context);
  const { leg } = transition;
  switch (input.type) {
    case 'review':
      review(transition);
      break;
    case 'timer':
      if (leg.dueAt && leg.dueAt <= context.now) timeOut(transition);
      break;
    case 'cancel':
      if (!leg.outcome) end(transition, 'cancelled', 'cancelled_on_request');
      break;
    case 'proof':
      if (leg.method !== 'doorstep_proof' || leg.outcome === 'delivered' || !leg.releasedAt) break;
      // Proximity may announce a proof again.
      if (leg.proofEventId === input.proofEventId) break;
      Object.assign(leg, { proofEventId: input.proofEventId, proofDriverId: input.driverId });
      matchProof(transition);
      break;
    case 'provider':
      onProviderInput(transition, input.input);
      break;
    case 'payment':
      onPaymentInput(transition, input.input);
      break;
    case 'operator':
      intervene(transition, input.intervention);
  }
  if (leg.status === 'accepted' && leg.payment === 'held') release(transition);
  return transition;
}

/** The leg is new, or its recipient has changed. */
function review(transition: Transition): void {
  const { leg, context } = transition;
  const isUnverified =
    !context.clearance.accepted && context.clearance.refusal.code === 'recipient_unverified';
  if (leg.outcome) return;
  if (leg.status !== 'verifying') verify(transition);
  else if (!isUnverified) askForOffers(transition);
  else if (!leg.dueAt) transition.wait('verifying', 'verification_seconds');
}

function timeOut(transition: Transition): void {
  switch (transition.leg.status) {
    case 'verifying':
      return askForOffers(transition);
    case 'routing':
      return offerToNext(transition);
    case 'offered':
      return reroute(transition, 'timed_out');
    case 'accepted':
      return end(transition, 'failed', 'payment_timed_out');
    case 'authorized':
    case 'dispatched':
    case 'arrived':
      return raise(transition, 'handoff_overdue');
    case 'exception':
      return end(transition, 'failed', transition.leg.code ?? 'handoff_overdue');
    case 'settling':
    case 'closed':
      transition.leg.dueAt = null;
      transition.troubles.push('payment_unconfirmed');
  }
}

function onProviderInput(transition: Transition, input: ProviderInput): void {
  const { leg } = transition;
  if (input.type === 'offer') return onOffer(transition, input.from, input);
  if (input.type === 'no_offer') return onOffer(transition, input.from, null);
  if (input.from !== leg.providerId) {
    if (input.type === 'handoff') transition.refuse('handoff.not_under_way', { state: 'rerouted' });
    if (input.type === 'fleet_delivered') transition.troubles.push('handoff_after_end');
    return;
  }
  switch (input.type) {
    case 'accepted':
      return acceptLeg(transition);
    case 'rejected':
      return giveUp(transition, input.rule);
    case 'failed':
      return giveUp(transition, 'provider_failed');
    case 'dispatched':
      if (!isUnderWay(leg)) return;
      leg.driverId = input.driverId ?? leg.driverId;
      progress(transition, 'dispatched');
      return matchProof(transition);
    case 'arrived':
      return progress(transition, 'arrived');
    case 'repriced':
      return reprice(transition, input);
    case 'handoff':
      return attemptHandoff(transition, input);
    case 'fleet_delivered':
      if (leg.outcome !== 'delivered') leg.proofEventId = input.proofEventId;
      return complete(transition, input.proofEventId ? 'doorstep_proof' : 'dispatcher_confirmed');
  }
}

/** Another provider can step in until the goods have left. After that a person has to look. */
function giveUp(transition: Transition, rule: string): void {
  const { leg } = transition;
  if (leg.outcome === 'delivered') {
    transition.troubles.push('failed_after_handoff');
    transition.notices.push('under_review');
  }
  if (leg.outcome) return;
  if (leg.status === 'offered') return reroute(transition, rule);
  if (leg.status === 'accepted' || leg.status === 'authorized')
    return reroute(transition, 'backed_out');
  transition.troubles.push('failed_after_dispatch');
  end(transition, 'failed', 'failed_after_dispatch');
}

/** A price never passes the hold, and never changes once its capture has been asked for. */
function reprice(
  transition: Transition,
  { amount, revision }: { amount: Money; revision: number },
): void {
  const { leg } = transition;
  if (revision <= leg.priceRevision || (leg.outcome && leg.outcome !== 'delivered')) return;
  leg.priceRevision = revision;
  const price = amount + leg.fee;
  if (price === leg.price) return;
  const ceiling = leg.payment === 'none' ? leg.price : leg.hold;
  if (leg.outcome || price > ceiling) transition.troubles.push('price_disputed');
  else setPrice(transition, price, 'provider_repriced');
}
