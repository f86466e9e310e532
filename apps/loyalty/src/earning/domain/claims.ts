import { accept, type Money, type Decision, refuse } from '@doorstep/kernel';
import { type Account, isSuspended } from '../../accounts/domain/account.js';
import { addPeriod } from '../../program/domain/period.js';
import { type EarningContext, settle } from './earning.js';
import { differ, madeAt, type Order, type Payment } from './order.js';

export type ClaimRefusal =
  | 'loyalty.account_suspended'
  | 'loyalty.payment_not_found'
  | 'loyalty.payment_already_claimed'
  | 'loyalty.claim_ambiguous'
  | 'loyalty.claim_needs_location'
  | 'loyalty.claim_too_late'
  | 'loyalty.payment_earns_nothing';

/** What tells one payment from the others of its bill, and from those of other locations. */
export interface Claim {
  readonly transactionRef?: string | undefined;
  readonly amount?: Money | undefined;
  readonly locationId?: string | undefined;
}

function paymentsMatching(order: Order, { transactionRef, amount }: Claim): Payment[] {
  return order.payments.filter(
    (payment) =>
      (transactionRef === undefined || (payment.hasRef && payment.id === transactionRef)) &&
      (amount === undefined || payment.amount === amount),
  );
}

/** Which of the bills with one number a claim means. */
export function billToClaim(
  bills: readonly Order[],
  { customerId }: Account,
  which: Claim,
): Decision<Order, ClaimRefusal> {
  const own = bills.filter(({ location }) => location && location.value === which.locationId);
  const fitting = (own.length > 0 ? own : bills).filter(
    (bill) =>
      !differ(bill.location?.value, which.locationId) && paymentsMatching(bill, which).length > 0,
  );
  // Their own bill counts, or the same claim again would take another restaurant's.
  const open = fitting.filter((bill) =>
    paymentsMatching(bill, which).some((each) => !differ(each.customerId, customerId)),
  );
  if (open.length > 1) return refuse('loyalty.claim_needs_location');
  const bill = open[0] ?? fitting[0];
  return bill ? accept(bill) : refuse('loyalty.payment_not_found');
}

/** Puts a member's name to a dine-in payment that had none. */
export function claim(
  order: Order,
  account: Account,
  which: Claim,
  context: EarningContext,
): Decision<ReturnType<typeof settle>, ClaimRefusal> {
  const { customerId } = account;
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  const matching = paymentsMatching(order, which);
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
