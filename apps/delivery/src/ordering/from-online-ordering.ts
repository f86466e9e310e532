import { formatMoney, money, parseInstant } from '@doorstep/kernel';
import {
  fulfillmentSelected,
  menuBrowsed,
  onlineOrderCancelled,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlinePaymentRefunded,
} from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import type { OrderUpdate } from './domain/online-order.js';
import { OnlineOrders } from './online-orders.js';
import { detailsIn } from './order-details.js';

const EVENTS = [
  menuBrowsed,
  fulfillmentSelected,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlineOrderCancelled,
  onlinePaymentRefunded,
];
type OrderingEvent = Received<(typeof EVENTS)[number]>;

const CHOICES = { DeliveryFulfillment: 'delivery', PickupFulfillment: 'pickup' } as const;

const REFUNDED = {
  code: 'refunded',
  field: null,
  detail:
    'Money was given back online, and counts as unpaid. Check before it is asked for at the door.',
};

const written = (amount: string | number): string => formatMoney(money.parse(amount));

function toUpdate({ id, type, payload, occurredAt: at }: OrderingEvent): OrderUpdate {
  const details = detailsIn(payload);
  switch (type) {
    case 'OnlineOrder.MenuBrowsed':
      return { step: 'browsed', at, details };
    case 'OnlineOrder.FulfillmentSelected':
      return { step: 'selected', at, details, choice: CHOICES[payload.fulfillmentType] };
    case 'OnlineOrder.OnlineOrderSubmitted': {
      const choice = payload.fulfillmentType ? CHOICES[payload.fulfillmentType] : undefined;
      return { step: 'submitted', at, details, choice };
    }
    case 'OnlineOrder.OnlinePaymentProcessed': {
      const { onlinePaymentAmount: amount, onlineTransactionRef: paymentRef } =
        payload.onlinePayment;
      const paidOnlineAt = parseInstant(payload.onlinePaidAt ?? '') ?? at;
      const payments = { [paymentRef ?? `event ${id}`]: written(amount) };
      return { step: 'paid', at, details: { ...details, paidOnlineAt }, payments };
    }
    case 'OnlineOrder.PaymentRefunded': {
      const problems = [...(details.problems ?? []), REFUNDED];
      const refunds = { [payload.refundId]: written(payload.amount) };
      return {
        step: 'refunded',
        at,
        details: { ...details, problems },
        refunds,
        paymentRef: payload.transactionRef,
      };
    }
    case 'OnlineOrder.OnlineOrderCancelled':
      return {
        step: 'cancelled',
        at,
        details,
        choice: 'cancelled',
        reason: payload.cancellationReason,
      };
  }
}

@Controller()
export class FromOnlineOrdering {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly orders: OnlineOrders,
  ) {}

  @Consumes(...EVENTS)
  follow(event: OrderingEvent): Promise<void> {
    return this.writes.consume(event, (change) =>
      this.orders.apply(change, event.payload.onlineOrderId, toUpdate(event)),
    );
  }
}
