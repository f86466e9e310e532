// A leg has one hold. It is asked for on acceptance, and when the leg ends it is captured up to the
// price or released. Amounts change only on the payment provider's word.
import { type Cents, formatMoney } from '@doorstep/kernel';
import {
  authorizationReleased,
  legClosed,
  legEnded,
  paymentAdjusted,
  paymentAuthorized,
  paymentCaptured,
} from '@doorstep/messages';
import { exceeds } from '../../providers/domain/eligibility.js';
import type { Outcome, PaymentInput } from './leg.js';
import type { Turn } from './turn.js';

export function recordMoney(
  turn: Turn,
  event:
    | typeof paymentAdjusted
    | typeof paymentAuthorized
    | typeof paymentCaptured
    | typeof authorizationReleased,
  rule: string,
  amount: Cents,
): void {
  const { currency, paymentProviderId, sandbox } = turn.leg;
  turn.record(event, rule, {
    amount: formatMoney(amount),
    currency,
    payment_provider_id: paymentProviderId,
    sandbox,
  });
}

/** The hold leaves room for the rise in price that the recipient tolerates. */
export function authorize(turn: Turn): void {
  const { leg, world } = turn;
  const withRoom = (leg.price * BigInt(100 + world.policy.price_tolerance_percent)) / 100n;
  leg.hold = exceeds(withRoom, world.policy.max_leg_price) ? leg.price : withRoom;
  leg.payment = 'authorizing';
  turn.call(leg.paymentProviderId, 'payment.authorize', { amount: formatMoney(leg.hold) });
}

/** Fixes the outcome, and compensates for whatever was set in motion. */
export function end(turn: Turn, outcome: Outcome, rule: string): void {
  const { leg } = turn;
  Object.assign(leg, { outcome, code: rule });
  if (outcome !== 'delivered') {
    if (leg.providerId) turn.call(leg.providerId, 'leg.cancelled', { code: rule });
    turn.notices.push('ended');
  }
  turn.record(legEnded, rule, { outcome });
  if (leg.payment === 'none' || leg.payment === 'settled') close(turn);
  else settle(turn, outcome === 'delivered' && leg.price > 0n ? 'capturing' : 'releasing');
}

export function settle(turn: Turn, how: 'capturing' | 'releasing'): void {
  const { leg } = turn;
  leg.payment = how;
  turn.wait(leg.status === 'closed' ? 'closed' : 'settling', 'payment_seconds');
  if (how === 'releasing') turn.call(leg.paymentProviderId, 'payment.release');
  else turn.call(leg.paymentProviderId, 'payment.capture', { amount: formatMoney(leg.price) });
}

export function askForRefund(turn: Turn): void {
  const { leg } = turn;
  turn.wait('closed', 'payment_seconds');
  turn.call(leg.paymentProviderId, 'payment.refund', {
    amount: formatMoney(leg.refunding),
    refund_number: leg.refundNumber,
  });
}

function close(turn: Turn): void {
  const { leg } = turn;
  if (leg.status !== 'closed') turn.record(legClosed, 'money_settled', {});
  leg.status = 'closed';
  leg.dueAt = null;
}

function noteHold(turn: Turn): void {
  turn.leg.authorized = turn.leg.hold;
  recordMoney(turn, paymentAuthorized, 'price_and_tolerance', turn.leg.hold);
}

function finish(turn: Turn, captured: Cents): void {
  const { leg } = turn;
  leg.payment = 'settled';
  leg.captured = captured;
  leg.released = leg.authorized - captured;
  if (captured > 0n) recordMoney(turn, paymentCaptured, 'handoff_completed', captured);
  if (leg.released > 0n) {
    const rule = leg.outcome === 'delivered' ? 'not_captured' : (leg.code ?? 'hold_lapsed');
    recordMoney(turn, authorizationReleased, rule, leg.released);
  }
  if (leg.outcome) close(turn);
}

export function hearPayment(turn: Turn, news: PaymentInput): void {
  const { leg } = turn;
  const mismatch = (): void => void turn.troubles.push('payment_mismatch');
  if (leg.payment === 'none') return mismatch();
  switch (news.type) {
    case 'authorized':
      if (news.amount !== leg.hold) return mismatch();
      if (leg.authorized > 0n) return;
      noteHold(turn);
      if (leg.payment === 'authorizing') leg.payment = 'held';
      // A hold that appears after we were told that there was none.
      else if (leg.payment === 'settled') settle(turn, 'releasing');
      return;
    case 'declined':
      if (leg.authorized > 0n || leg.payment === 'settled') return;
      finish(turn, 0n);
      if (!leg.outcome) end(turn, 'failed', 'payment_declined');
      return;
    case 'captured':
      if (leg.outcome !== 'delivered' || news.amount !== leg.price) return mismatch();
      if (leg.payment !== 'settled') finish(turn, news.amount);
      else if (leg.captured !== news.amount) mismatch();
      return;
    case 'capture_failed':
      if (leg.payment !== 'capturing') return;
      leg.payment = 'capture_failed';
      leg.dueAt = null;
      turn.troubles.push('capture_failed');
      turn.notices.push('under_review');
      return;
    case 'released':
      return hearRelease(turn, news.amount);
    case 'refunded':
      if (news.number !== leg.refundNumber || leg.refunding === 0n) return;
      if (news.amount !== leg.refunding) return mismatch();
      leg.refunded += news.amount;
      leg.refunding = 0n;
      leg.dueAt = null;
      recordMoney(turn, paymentAdjusted, 'refund', -news.amount);
      turn.notices.push('refunded');
  }
}

/** A release can overtake the authorisation that it undoes. It can also come unasked: holds lapse. */
function hearRelease(turn: Turn, amount: Cents): void {
  const { leg } = turn;
  if (amount === 0n && leg.authorized > 0n) return;
  if (amount !== 0n && amount !== leg.hold) {
    const isRemainder = leg.outcome === 'delivered' && amount === leg.hold - leg.price;
    if (!isRemainder) turn.troubles.push('payment_mismatch');
    return;
  }
  if (amount > leg.authorized) noteHold(turn);
  else if (leg.payment === 'settled') return;
  if (leg.payment === 'capturing') turn.troubles.push('capture_failed');
  finish(turn, 0n);
  if (!leg.outcome) end(turn, 'failed', 'hold_lapsed');
}
