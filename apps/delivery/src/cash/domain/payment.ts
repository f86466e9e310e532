import { accept, formatMoney, type Money, refuse } from '@doorstep/kernel';
import { paymentRecorded } from '@doorstep/messages';
import {
  type DeliveryOrder,
  type OrderDecision,
  orderReference,
  revise,
  wrongStatus,
} from '../../orders/domain/delivery-order.js';

export interface Payment {
  readonly method: DeliveryOrder['paymentMethod'];
  /** With a method, it is the amount due unless it is given. */
  readonly amount: Money | null;
  readonly tip: Money | null;
}

const written = (amount: Money | null): string | null =>
  amount === null ? null : formatMoney(amount);

export function recordPayment(
  before: DeliveryOrder,
  { method: given, amount, tip }: Payment,
  at: Date,
): OrderDecision {
  const { status, driverId } = before;
  if (status !== 'delivered' || driverId === null) return wrongStatus(before, 'paid');
  if (before.paidAt) return refuse('delivery.already_paid', { status });
  // An app that knows no methods still settles what was due, and the cash-up must list that.
  const method = given ?? (before.amountDue ? 'other' : null);
  const amountPaid = amount ?? (method && before.amountDue);
  if (method !== null && amountPaid === null) return refuse('delivery.amount_required');
  const order = revise(before, { paidAt: at, tip, paymentMethod: method, amountPaid });
  const paid = { driver_id: driverId, tip: written(tip), method, amount: written(amountPaid) };
  return accept({ order, facts: [paymentRecorded.of({ ...orderReference(order), ...paid }, at)] });
}

/** A payment that names no amount settles the order. */
export function stillDue({ amountDue, amountPaid, paidAt }: DeliveryOrder): Money | null {
  if (amountDue === null || paidAt === null) return amountDue;
  const rest = amountDue - (amountPaid ?? amountDue);
  return rest > 0n ? rest : 0n;
}
