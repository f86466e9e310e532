import {
  fulfillmentSelected,
  menuBrowsed,
  onlineOrderCancelled,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlinePaymentRefunded,
} from '@doorstep/messages';
import { ConsumesBatch, type Received } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { type OrderEvent, WEIGHT } from './domain/order.js';
import { Earnings } from './earning.js';
import { paymentOf, refundOf } from './money-movements.js';

const EVENTS = [
  menuBrowsed,
  fulfillmentSelected,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlineOrderCancelled,
  onlinePaymentRefunded,
];
type OrderingEvent = Received<(typeof EVENTS)[number]>;

function toOrderEvent(event: OrderingEvent): OrderEvent {
  const { onlineOrderId: ref, locationId = null } = event.payload;
  const order = { channel: 'online', ref, locationId, at: event.occurredAt.getTime() } as const;
  switch (event.type) {
    case 'OnlineOrder.MenuBrowsed':
      return { weight: WEIGHT.browsing, placedBy: event.payload.customerId ?? null, ...order };
    case 'OnlineOrder.FulfillmentSelected':
      return { weight: WEIGHT.checkout, ...order };
    case 'OnlineOrder.OnlineOrderSubmitted':
      return { weight: WEIGHT.placing, placedBy: event.payload.customerId ?? null, ...order };
    case 'OnlineOrder.OnlinePaymentProcessed': {
      const { onlinePaymentAmount: amount, onlineTransactionRef } = event.payload.onlinePayment;
      const said = { amount, ref: onlineTransactionRef, at: event.payload.onlinePaidAt };
      return { weight: WEIGHT.checkout, payment: paymentOf(event, said), ...order };
    }
    case 'OnlineOrder.OnlineOrderCancelled': {
      // Money that the restaurant keeps has still earned its points.
      const cancelled = event.payload.requiresRefund !== false;
      return { weight: WEIGHT.afterwards, cancelled, ...order };
    }
    case 'OnlineOrder.PaymentRefunded':
      return { weight: WEIGHT.afterwards, refund: refundOf(event, event.payload), ...order };
  }
}

@Controller()
export class FromOnlineOrdering {
  constructor(private readonly earnings: Earnings) {}

  @ConsumesBatch(...EVENTS)
  follow(events: OrderingEvent[]): Promise<void> {
    return this.earnings.follow(events, toOrderEvent);
  }
}
