import { parseInstant } from '@doorstep/kernel';
import {
  fulfillmentSelected,
  menuBrowsed,
  onlineOrderCancelled,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  type PayloadOf,
} from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import type { Amendment } from '../orders/domain/details.js';
import type { OrderUpdate } from './domain/online-order.js';
import { OnlineOrders } from './online-orders.js';

const EVENTS = [
  menuBrowsed,
  fulfillmentSelected,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlineOrderCancelled,
];
type OrderingEvent = Received<(typeof EVENTS)[number]>;

const CHOICES = { DeliveryFulfillment: 'delivery', PickupFulfillment: 'pickup' } as const;

function customerAndDestination(payload: PayloadOf<typeof onlineOrderSubmitted>): Amendment {
  const address = payload.deliveryAddress;
  return {
    locationId: payload.locationId,
    customerId: payload.customerId,
    customerName: payload.customerName,
    customerPhone: payload.customerPhone,
    customerEmail: payload.customerEmail,
    street: address?.streetAddress,
    city: address?.deliveryCity,
    region: address?.deliveryState,
    postalCode: address?.deliveryZipCode,
    instructions: address?.deliveryInstructions,
  };
}

function toUpdate({
  type,
  payload,
  occurredAt: at,
}: OrderingEvent): OrderUpdate & { reason?: string | null } {
  const details = customerAndDestination(payload);
  switch (type) {
    case 'OnlineOrder.MenuBrowsed':
      return { at, details };
    case 'OnlineOrder.FulfillmentSelected': {
      const requestedAt = parseInstant(payload.requestedTime ?? '');
      return { at, choice: CHOICES[payload.fulfillmentType], details: { ...details, requestedAt } };
    }
    case 'OnlineOrder.OnlineOrderSubmitted':
      return {
        at,
        choice: payload.fulfillmentType ? CHOICES[payload.fulfillmentType] : undefined,
        details,
      };
    case 'OnlineOrder.OnlinePaymentProcessed':
      return {
        at,
        details: { ...details, paidOnlineAt: parseInstant(payload.onlinePaidAt ?? '') ?? at },
      };
    case 'OnlineOrder.OnlineOrderCancelled':
      return { at, choice: 'cancelled', details, reason: payload.cancellationReason };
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
