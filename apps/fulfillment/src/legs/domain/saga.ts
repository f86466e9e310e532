import { attemptHandoff, complete, matchProof, progress, raise, release } from './handoff.js';
import { intervene } from './intervention.js';
import {
  type Input,
  isUnderWay,
  type Leg,
  type ProviderInput,
  type Step,
  type World,
} from './leg.js';
import { acceptLeg, askForOffers, hearOffer, offerToNext, reroute, setPrice } from './routing.js';
import { end, hearPayment } from './settlement.js';
import { Turn } from './turn.js';
import { verify } from './verification.js';

/** The whole life of a leg, as a pure function. Any input may come again, late or out of order. */
export function advance(before: Leg, input: Input, world: World): Step {
  const turn = new Turn(before, world);
  const { leg } = turn;
  switch (input.type) {
    case 'review':
      review(turn);
      break;
    case 'timer':
      if (leg.dueAt && leg.dueAt <= world.now) timeOut(turn);
      break;
    case 'cancel':
      if (!leg.outcome) end(turn, 'cancelled', 'cancelled_on_request');
      break;
    case 'proof':
      if (leg.method !== 'doorstep_proof' || leg.outcome === 'delivered' || !leg.releasedAt) break;
      // Proximity may announce a proof again.
      if (leg.proofEventId === input.proofEventId) break;
      Object.assign(leg, { proofEventId: input.proofEventId, proofDriverId: input.driverId });
      matchProof(turn);
      break;
    case 'provider':
      hearProvider(turn, input.news);
      break;
    case 'payment':
      hearPayment(turn, input.news);
      break;
    case 'operator':
      intervene(turn, input.intervention);
  }
  if (leg.status === 'accepted' && leg.payment === 'held') release(turn);
  return turn;
}

/** The leg is new, or its recipient has changed. */
function review(turn: Turn): void {
  const { leg, world } = turn;
  const isUnverified =
    !world.clearance.accepted && world.clearance.refusal.code === 'recipient_unverified';
  if (leg.outcome) return;
  if (leg.status !== 'verifying') verify(turn);
  else if (!isUnverified) askForOffers(turn);
  else if (!leg.dueAt) turn.wait('verifying', 'verification_seconds');
}

function timeOut(turn: Turn): void {
  switch (turn.leg.status) {
    case 'verifying':
      return askForOffers(turn);
    case 'routing':
      return offerToNext(turn);
    case 'offered':
      return reroute(turn, 'timed_out');
    case 'accepted':
      return end(turn, 'failed', 'payment_timed_out');
    case 'authorized':
    case 'dispatched':
    case 'arrived':
      return raise(turn, 'handoff_overdue');
    case 'exception':
      return end(turn, 'failed', turn.leg.code ?? 'handoff_overdue');
    case 'settling':
    case 'closed':
      turn.leg.dueAt = null;
      turn.troubles.push('payment_unconfirmed');
  }
}

function hearProvider(turn: Turn, news: ProviderInput): void {
  const { leg } = turn;
  if (news.type === 'offer') return hearOffer(turn, news.from, news);
  if (news.type === 'no_offer') return hearOffer(turn, news.from, null);
  if (news.from !== leg.providerId) {
    if (news.type === 'handoff') turn.refuse('handoff.not_under_way', { state: 'rerouted' });
    if (news.type === 'fleet_delivered') turn.troubles.push('handoff_after_end');
    return;
  }
  switch (news.type) {
    case 'accepted':
      return acceptLeg(turn);
    case 'rejected':
      return giveUp(turn, news.rule);
    case 'failed':
      return giveUp(turn, 'provider_failed');
    case 'dispatched':
      if (!isUnderWay(leg)) return;
      leg.driverId = news.driverId ?? leg.driverId;
      progress(turn, 'dispatched');
      return matchProof(turn);
    case 'arrived':
      return progress(turn, 'arrived');
    case 'repriced':
      return reprice(turn, news);
    case 'handoff':
      return attemptHandoff(turn, news);
    case 'fleet_delivered':
      if (leg.outcome !== 'delivered') leg.proofEventId = news.proofEventId;
      return complete(turn, news.proofEventId ? 'doorstep_proof' : 'dispatcher_confirmed');
  }
}

/** Another provider can step in until the goods have left. After that a person has to look. */
function giveUp(turn: Turn, rule: string): void {
  const { leg } = turn;
  if (leg.outcome === 'delivered') {
    turn.troubles.push('failed_after_handoff');
    turn.notices.push('under_review');
  }
  if (leg.outcome) return;
  if (leg.status === 'offered') return reroute(turn, rule);
  if (leg.status === 'accepted' || leg.status === 'authorized') return reroute(turn, 'backed_out');
  turn.troubles.push('failed_after_dispatch');
  end(turn, 'failed', 'failed_after_dispatch');
}

/** A price never passes the hold, and never changes once its capture has been asked for. */
function reprice(turn: Turn, { amount, revision }: { amount: bigint; revision: number }): void {
  const { leg } = turn;
  if (revision <= leg.priceRevision || (leg.outcome && leg.outcome !== 'delivered')) return;
  leg.priceRevision = revision;
  const price = amount + leg.fee;
  if (price === leg.price) return;
  const ceiling = leg.payment === 'none' ? leg.price : leg.hold;
  if (leg.outcome || price > ceiling) turn.troubles.push('price_disputed');
  else setPrice(turn, price, 'provider_repriced');
}
