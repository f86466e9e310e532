import type { Money } from '@doorstep/kernel';
import type { Order, Payment, Refund } from './order.js';

/** What is left of a payment after the order's refunds. */
export interface NetPayment {
  readonly payment: Payment;
  amount: Money;
  tip: Money;
}

const byId = (a: { id: string }, b: { id: string }): number =>
  Number(a.id > b.id) - Number(a.id < b.id);

export function inTimeOrder(refunds: readonly Refund[]): Refund[] {
  return refunds.toSorted((a, b) => a.at - b.at || byId(a, b));
}

/** Shares the refunds out over the payments, whatever order they arrived in. */
export function netOfRefunds(order: Order): NetPayment[] {
  if (order.cancelled) return order.payments.map((payment) => ({ payment, amount: 0n, tip: 0n }));
  const kept = order.payments.map((payment) => {
    return { payment, amount: payment.amount, tip: payment.tip };
  });
  if (order.refunds.length === 0) return kept;

  // A refund that names a payment touches no other, and waits if that one has yet to come.
  for (const { transactionRef, amount } of order.refunds) {
    const named = kept.filter(({ payment }) => payment.hasRef && payment.id === transactionRef);
    deduct(amount, named);
  }
  const newestFirst = kept.toSorted(
    ({ payment: a }, { payment: b }) =>
      b.paidAt - a.paidAt || byId(b, a) || Number(b.hasRef) - Number(a.hasRef),
  );
  const unnamed = order.refunds.filter(({ transactionRef }) => transactionRef === null);
  for (const { amount, at } of inTimeOrder(unnamed)) {
    // Money that was paid after a refund is not what it gave back, unless the clocks disagree.
    const earlier = newestFirst.filter(({ payment }) => payment.paidAt <= at);
    const later = newestFirst.filter(({ payment }) => payment.paidAt > at);
    deduct(deduct(amount, earlier), later);
  }
  return kept;
}

/** Takes from the bills, and then from the tips. Returns what they did not cover. */
function deduct(refunded: Money, payments: readonly NetPayment[]): Money {
  let rest = refunded;
  for (const part of ['amount', 'tip'] as const) {
    for (const kept of payments) {
      const taken = rest < kept[part] ? rest : kept[part];
      kept[part] -= taken;
      rest -= taken;
    }
  }
  return rest;
}
