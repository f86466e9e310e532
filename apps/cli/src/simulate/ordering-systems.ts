// The events that a till and a web shop send about one order.
import { newId } from '@doorstep/kernel';
import type { DoorstepClient } from '@doorstep/sdk';
import { CUSTOMER, type Script } from './participants.js';

export interface Purchase {
  readonly locationId?: string;
  readonly amount: string;
  readonly items?: readonly { name: string; quantity: number; price: string }[];
  /** A pickup has none. */
  readonly address?: { street: string; city: string; latitude?: number; longitude?: number };
  readonly paysAtDoor?: boolean;
}

function send(shop: DoorstepClient, event_type: string, payload: object): Promise<unknown> {
  return shop.post('/events', { event_id: newId(), event_type, occurred_at: new Date(), payload });
}

export async function payAtTable(
  shop: DoorstepClient,
  { orderId, customerId }: Script,
  { amount, locationId }: Purchase,
): Promise<void> {
  await send(shop, 'TableOrder.PaymentProcessed', {
    tableOrderId: orderId,
    orderPayment: { paymentMethod: 'Card', paymentAmount: amount, transactionRef: orderId },
    customerId,
    locationId,
  });
}

export async function orderOnline(
  shop: DoorstepClient,
  { orderId, customerId }: Script,
  { locationId, amount, items, address, paysAtDoor }: Purchase,
): Promise<void> {
  const online = (type: string, payload: object): Promise<unknown> =>
    send(shop, `OnlineOrder.${type}`, { onlineOrderId: orderId, locationId, ...payload });
  const fulfillmentType = address ? 'DeliveryFulfillment' : 'PickupFulfillment';
  await online('MenuBrowsed', { customerId });
  await online('FulfillmentSelected', {
    fulfillmentType,
    deliveryAddress: address && {
      streetAddress: address.street,
      deliveryCity: address.city,
      latitude: address.latitude,
      longitude: address.longitude,
    },
  });
  await online('OnlineOrderSubmitted', {
    customerId,
    fulfillmentType,
    customerName: CUSTOMER.name,
    customerPhone: CUSTOMER.phone,
    orderCartItems: items?.map(({ name, quantity, price }) => ({
      cartItemName: name,
      cartItemQuantity: quantity,
      cartItemPrice: price,
    })),
  });
  if (paysAtDoor) return;
  await online('OnlinePaymentProcessed', {
    onlinePayment: {
      onlinePaymentMethod: 'Card',
      onlinePaymentAmount: amount,
      onlineTransactionRef: orderId,
    },
  });
}

export async function cancelOnline(shop: DoorstepClient, { orderId }: Script): Promise<void> {
  await send(shop, 'OnlineOrder.OnlineOrderCancelled', {
    onlineOrderId: orderId,
    cancellationReason: 'Ordered twice',
    requiresRefund: true,
  });
}
