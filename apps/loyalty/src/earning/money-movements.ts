// Both ordering systems identify payments and refunds in the same way.
import { type Money, money } from '@doorstep/kernel';
import type { PayloadOf, tablePaymentRefunded } from '@doorstep/messages';
import type { ReceivedEvent } from '@doorstep/messaging';
import type { Moment } from '../program/domain/period.js';
import type { OrderEvent, Refund } from './domain/order.js';

type Maybe<T> = T | null | undefined;

const amountOf = (amount: Maybe<string | number>): Money =>
  amount == null ? 0n : money.parse(amount);

/** The time that a payload gives, or else the event's. */
function timeOf(event: ReceivedEvent, stated: Maybe<string>): Moment {
  return stated == null ? event.occurredAt.getTime() : Date.parse(stated.toUpperCase());
}

export function paymentOf(
  event: ReceivedEvent,
  said: {
    amount: string | number;
    tip?: Maybe<string | number>;
    ref: Maybe<string>;
    at: Maybe<string>;
    customerId?: Maybe<string>;
  },
): NonNullable<OrderEvent['payment']> {
  return {
    id: said.ref ?? event.id,
    hasRef: said.ref != null,
    amount: amountOf(said.amount),
    tip: amountOf(said.tip),
    paidAt: timeOf(event, said.at),
    customerId: said.customerId ?? null,
  };
}

export function refundOf(
  event: ReceivedEvent,
  said: Omit<PayloadOf<typeof tablePaymentRefunded>, 'tableOrderId'>,
): Refund {
  return {
    id: said.refundId,
    amount: amountOf(said.amount),
    at: timeOf(event, said.refundedAt),
    transactionRef: said.transactionRef ?? null,
    locationId: said.locationId ?? null,
  };
}
