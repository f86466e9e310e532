// A leg has one hold. It is asked for on acceptance, and when the leg ends it is captured up to the
// price or released. Amounts change only on the payment provider's word.
import { formatMoney, type Money, roundDownTo } from '@doorstep/kernel';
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
import type { Transition } from './transition.js';

export function recordMoney(
  transition: Transition,
  event:
    | typeof paymentAdjusted
    | typeof paymentAuthorized
    | typeof paymentCaptured
    | typeof authorizationReleased,
  rule: string,
  amount: Money,
): void {
  const { currency, paymentProviderId, sandbox } = transition.leg;
  transition.record(event, rule, {
    amount: formatMoney(amount),
    currency,
    payment_provider_id: paymentProviderId,
    sandbox,
  });
}

/** The hold leaves room for the rise in price that the recipient tolerates. */
export function authorize(transition: Transition): void {
  const { leg, context } = transition;
  const { price_tolerance_percent: percent, max_leg_price: limit } = context.policy;
  const withRoom = roundDownTo(leg.currency, (leg.price * BigInt(100 + percent)) / 100n);
  // A price that 0.1.0 took can be finer than its currency, and then rounds to below itself.
  leg.hold = withRoom < leg.price || exceeds(withRoom, limit) ? leg.price : withRoom;
  leg.payment = 'authorizing';
  transition.call(leg.paymentProviderId, 'payment.authorize', { amount: formatMoney(leg.hold) });
}

/** Fixes the outcome, and compensates for whatever was set in motion. */
export function end(transition: Transition, outcome: Outcome, rule: string): void {
  const { leg } = transition;
  Object.assign(leg, { outcome, code: rule });
  if (outcome !== 'delivered') {
    if (leg.providerId) transition.call(leg.providerId, 'leg.cancelled', { code: rule });
    transition.notices.push('ended');
  }
  transition.record(legEnded, rule, { outcome });
  if (leg.payment === 'none' || leg.payment === 'settled') close(transition);
  else settle(transition, outcome === 'delivered' && leg.price > 0n ? 'capturing' : 'releasing');
}

export function settle(transition: Transition, how: 'capturing' | 'releasing'): void {
  const { leg } = transition;
  leg.payment = how;
  transition.wait(leg.status === 'closed' ? 'closed' : 'settling', 'payment_seconds');
  if (how === 'releasing') transition.call(leg.paymentProviderId, 'payment.release');
  else
    transition.call(leg.paymentProviderId, 'payment.capture', { amount: formatMoney(leg.price) });
}

export function askForRefund(transition: Transition): void {
  const { leg } = transition;
  transition.wait('closed', 'payment_seconds');
  transition.call(leg.paymentProviderId, 'payment.refund', {
    amount: formatMoney(leg.refunding),
    refund_number: leg.refundNumber,
  });
}

function close(transition: Transition): void {
  const { leg } = transition;
  if (leg.status !== 'closed') transition.record(legClosed, 'money_settled', {});
  leg.status = 'closed';
  leg.dueAt = null;
}

function noteHold(transition: Transition): void {
  transition.leg.authorized = transition.leg.hold;
  recordMoney(transition, paymentAuthorized, 'price_and_tolerance', transition.leg.hold);
}

function finish(transition: Transition, captured: Money): void {
  const { leg } = transition;
  leg.payment = 'settled';
  leg.captured = captured;
  leg.released = leg.authorized - captured;
  if (captured > 0n) recordMoney(transition, paymentCaptured, 'handoff_completed', captured);
  if (leg.released > 0n) {
    const rule = leg.outcome === 'delivered' ? 'not_captured' : (leg.code ?? 'hold_lapsed');
    recordMoney(transition, authorizationReleased, rule, leg.released);
  }
  if (leg.outcome) close(transition);
}

export function onPaymentInput(transition: Transition, input: PaymentInput): void {
  const { leg } = transition;
  const mismatch = (): void => void transition.troubles.push('payment_mismatch');
  if (leg.payment === 'none') return mismatch();
  switch (input.type) {
    case 'authorized':
      if (input.amount !== leg.hold) return mismatch();
      if (leg.authorized > 0n) return;
      noteHold(transition);
      if (leg.payment === 'authorizing') leg.payment = 'held';
      // A hold that appears after we were told that there was none.
      else if (leg.payment === 'settled') settle(transition, 'releasing');
      return;
    case 'declined':
      if (leg.authorized > 0n || leg.payment === 'settled') return;
      finish(transition, 0n);
      if (!leg.outcome) end(transition, 'failed', 'payment_declined');
      return;
    case 'captured':
      if (leg.outcome !== 'delivered' || input.amount !== leg.price) return mismatch();
      if (leg.payment !== 'settled') finish(transition, input.amount);
      else if (leg.captured !== input.amount) mismatch();
      return;
    case 'capture_failed':
      if (leg.payment !== 'capturing') return;
      leg.payment = 'capture_failed';
      leg.dueAt = null;
      transition.troubles.push('capture_failed');
      transition.notices.push('under_review');
      return;
    case 'released':
      return onRelease(transition, input.amount);
    case 'refunded':
      if (input.number !== leg.refundNumber || leg.refunding === 0n) return;
      if (input.amount !== leg.refunding) return mismatch();
      leg.refunded += input.amount;
      leg.refunding = 0n;
      leg.dueAt = null;
      recordMoney(transition, paymentAdjusted, 'refund', -input.amount);
      transition.notices.push('refunded');
  }
}

/** A release can overtake the authorisation that it undoes. It can also come unasked: holds lapse. */
function onRelease(transition: Transition, amount: Money): void {
  const { leg } = transition;
  if (amount === 0n && leg.authorized > 0n) return;
  if (amount !== 0n && amount !== leg.hold) {
    const isRemainder = leg.outcome === 'delivered' && amount === leg.hold - leg.price;
    if (!isRemainder) transition.troubles.push('payment_mismatch');
    return;
  }
  if (amount > leg.authorized) noteHold(transition);
  else if (leg.payment === 'settled') return;
  if (leg.payment === 'capturing') transition.troubles.push('capture_failed');
  finish(transition, 0n);
  if (!leg.outcome) end(transition, 'failed', 'hold_lapsed');
}
