import { accept, type Money, type Decision, refuse } from '@doorstep/kernel';
import { type Account, isSuspended } from '../../accounts/domain/account.js';
import { addPeriod } from '../../program/domain/period.js';
import { type EarningContext, settle } from './earning.js';
import { madeAt, type Order } from './order.js';

export type ClaimRefusal =
  | 'loyalty.account_suspended'
  | 'loyalty.payment_not_found'
  | 'loyalty.payment_already_claimed'
  | 'loyalty.claim_ambiguous'
  | 'loyalty.claim_too_late'
  | 'loyalty.payment_earns_nothing';

/** What tells one payment of a split bill from the others. */
export interface Claim {
  readonly transactionRef?: string | undefined;
  readonly amount?: Money | undefined;
}

/** Puts a member's name to a dine-in payment that had none. */
export function claim(
  order: Order,
  account: Account,
  { transactionRef, amount }: Claim,
  context: EarningContext,
): Decision<ReturnType<typeof settle>, ClaimRefusal> {
  const { customerId } = account;
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  const matching = order.payments.filter(
    (payment) =>
      (transactionRef === undefined || (payment.hasRef && payment.id === transactionRef)) &&
      (amount === undefined || payment.amount === amount),
  );
  if (matching.length === 0) return refuse('loyalty.payment_not_found');

  const free = matching.filter((payment) => payment.customerId === null);
  const [payment] = free;
  // The same claim again must not take the other guest's equal half.
  if (!payment || matching.some((each) => each.customerId === customerId)) {
    return refuse('loyalty.payment_already_claimed');
  }
  if (free.some((other) => other.amount !== payment.amount)) {
    return refuse('loyalty.claim_ambiguous');
  }
  const { claimWindow } = context.programs.version(payment.programVersion);
  const deadline = addPeriod(madeAt(payment), claimWindow);
  if (context.now > deadline) {
    return refuse('loyalty.claim_too_late', { deadline: new Date(deadline).toISOString() });
  }

  const index = order.payments.indexOf(payment);
  const payments = order.payments.with(index, { ...payment, customerId });
  const settled = settle({ ...order, payments }, context);
  const standing = settled.order.payments[index]?.standing ?? null;
  if (standing !== 'earned') return refuse('loyalty.payment_earns_nothing', { standing });
  return accept(settled);
}
