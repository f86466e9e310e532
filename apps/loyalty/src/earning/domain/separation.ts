// What two restaurants said under one number can be in one order: version 0.1.0 kept it so, and a
// web shop's events look like a move until they name another customer.
import type { Money } from '@doorstep/kernel';
import { emptyOrder, type Order, type Payment, type Refund } from './order.js';
import { inTimeOrder, netOfRefunds } from './refunds.js';

/** Where an order's events say that it is, or was paid. */
export function locationsOf(order: Order): string[] {
  const paidAt = order.payments.map(({ locationId }) => locationId);
  return [...new Set([order.location?.value, ...paidAt])].filter((id) => id != null);
}

/** Takes one location's payments and refunds out of an order. No payment's points change. */
export function detach(order: Order, locationId: string): { part: Order; rest: Order } {
  const home = order.location?.value ?? null;
  const partOf = (isWanted: (id: string | null) => boolean, location: string | null): Order => ({
    ...order,
    location: location === null ? null : { weight: 0, at: 0, ...order.location, value: location },
    payments: order.payments.filter((each) => isWanted(each.locationId ?? home)),
    refunds: refunds.filter((each) => isWanted(each.locationId ?? home)),
  });
  const refunds = locateRefunds(order);
  const stays = locationsOf(order).find((id) => id !== locationId) ?? null;
  return {
    part: { ...partOf((id) => id === locationId, locationId), scope: locationId },
    rest:
      stays === null ? emptyOrder(order, order.scope) : partOf((id) => id !== locationId, stays),
  };
}

/** Gives a refund that named no location that of each payment which it came off. */
function locateRefunds(order: Order): Refund[] {
  const isLoose = (each: Refund): boolean => (each.locationId ?? each.transactionRef) === null;
  const counted = order.refunds.filter((each) => !isLoose(each));
  const located = counted.map((refund) => {
    const named = paymentNamed(order, refund.transactionRef);
    return { ...refund, locationId: refund.locationId ?? named?.locationId ?? null };
  });
  const leftAt = (id: string): Money =>
    netOfRefunds({ ...order, cancelled: false, refunds: counted })
      .filter(({ payment }) => payment.locationId === id)
      .reduce((sum, { amount, tip }) => sum + amount + tip, 0n);

  const away = locationsOf(order).filter((id) => id !== order.location?.value);
  for (const refund of inTimeOrder(order.refunds.filter(isLoose))) {
    const before = away.map((locationId) => ({ locationId, left: leftAt(locationId) }));
    counted.push(refund);
    let rest = refund.amount;
    for (const { locationId, left } of before) {
      const amount = left - leftAt(locationId);
      if (amount > 0n) located.push({ ...refund, amount, locationId });
      rest -= amount;
    }
    if (rest > 0n || refund.amount === 0n) located.push({ ...refund, amount: rest });
  }
  return located;
}

export function paymentNamed(order: Order, ref: string | null | undefined): Payment | undefined {
  return order.payments.find(({ id, hasRef }) => hasRef && id === ref);
}
