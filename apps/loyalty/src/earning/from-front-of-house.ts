import { tablePaymentProcessed, tablePaymentRefunded } from '@doorstep/messages';
import { ConsumesBatch, type Received } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { type OrderEvent, WEIGHT } from './domain/order.js';
import { Earnings } from './earning.js';
import { paymentOf, refundOf } from './money-movements.js';

const EVENTS = [tablePaymentProcessed, tablePaymentRefunded];
type TableEvent = Received<(typeof EVENTS)[number]>;

function toOrderEvent(event: TableEvent): OrderEvent {
  const { tableOrderId: ref, locationId = null } = event.payload;
  const [channel, at] = ['dine_in', event.occurredAt.getTime()] as const;
  if (event.type === 'TableOrder.PaymentRefunded') {
    const refund = refundOf(event, event.payload);
    return { channel, ref, locationId, at, weight: WEIGHT.afterwards, refund };
  }
  // Each guest pays for themselves, so the customer belongs to the payment and not to the bill.
  const { orderPayment, processedAt, customerId } = event.payload;
  const payment = paymentOf(event, {
    amount: orderPayment.paymentAmount,
    tip: orderPayment.tipAmount,
    ref: orderPayment.transactionRef,
    at: processedAt,
    customerId,
  });
  return { channel, ref, locationId, at, weight: WEIGHT.checkout, payment };
}

@Controller()
export class FromFrontOfHouse {
  constructor(private readonly earnings: Earnings) {}

  @ConsumesBatch(...EVENTS)
  follow(events: TableEvent[]): Promise<void> {
    return this.earnings.follow(events, toOrderEvent);
  }
}
