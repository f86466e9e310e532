import { describeMoney } from '@doorstep/kernel';
import type { Leg, Notice } from './leg.js';

const REASONS: Readonly<Record<string, string>> = {
  recipient_unverified: 'your identity is not confirmed',
  consent_missing: 'you have not agreed to such deliveries at this address',
  consent_revoked: 'you took your consent back',
  consent_expired: 'your consent has run out',
  consent_changed: 'your consent has changed',
  no_eligible_provider: 'no provider can bring it',
  no_provider_left: 'no provider can bring it',
  payment_declined: 'the payment was declined',
  payment_timed_out: 'the payment did not go through',
  failed_after_dispatch: 'the provider could not complete the delivery',
};

/** What the recipient is told. Each message says what happens next. */
export function noticeTextOf(
  notice: Notice,
  leg: Leg,
  code: string,
): { kind: string; subject: string; text: string } {
  const part = `${leg.category.replaceAll('_', ' ')} of order ${leg.orderId}`;
  const reason = REASONS[leg.code ?? ''];
  const money =
    leg.payment === 'releasing' ? ' The money that was held for it is being released.' : '';
  const [subject, text] = (
    {
      code: [
        'Your code for the',
        `Your code for the ${part} is ${code}. Give it to the driver only at the handoff. It replaces any earlier one.`,
      ],
      delayed: [
        'A delay to the',
        `The ${part} could not be handed over yet. Our staff are looking into it. If it cannot be delivered, you will not be charged.`,
      ],
      ended: [
        'We cannot deliver the',
        `The ${part} will not be delivered${reason ? `, because ${reason}` : ''}. You are not charged for it.${money} Any other part of your order is handled separately.`,
      ],
      under_review: [
        'We are checking the',
        `There is a problem with the ${part}. Our staff are reviewing it and its payment. You need do nothing now.`,
      ],
      refunded: [
        'A refund for the',
        `${describeMoney(leg.refunded, leg.currency)} in all has been refunded for the ${part}.`,
      ],
    } as const
  )[notice];
  return {
    kind: notice === 'code' ? 'handoff_code' : `leg_${notice}`,
    subject: `${subject} ${part}`,
    text,
  };
}
