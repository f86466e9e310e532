// What a chain's own ordering systems send, in their words: those of the Reactive BBQ model, with
// contact details, a location, a dine-in customer and refunds as extensions. Only what Doorstep
// cannot do without is required, and unknown fields are dropped.
import { freeText, identifier, moneyAsSent, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent, type EventDefinition } from './event.js';
import { TOPICS } from './topology.js';
import { MOST_TEXT, storable, tolerant, unreadFields } from './unread-fields.js';

/** Some systems number their orders and customers. */
const reference = (maxLength: number): z.ZodType<string> =>
  z.preprocess(
    (value) => (Number.isSafeInteger(value) ? String(value) : value),
    identifier(maxLength),
  );

const words = z.preprocess(
  (value) =>
    typeof value === 'string' || typeof value === 'number' ? storable(String(value)) : value,
  freeText(MOST_TEXT),
);

const numeric = (schema: z.ZodNumber): z.ZodType<number> =>
  z.preprocess((value) => (typeof value === 'string' ? Number(value) : value), schema);

/** A blank value means the same as null, which clears what an earlier event gave. */
const optional = <T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | null>> =>
  z
    .preprocess(
      (value) => (typeof value === 'string' && value.trim() === '' ? null : value),
      schema.nullable(),
    )
    .optional();

/** Stays as it was sent. An adaptor reads it with `money.parse`. */
const amount = moneyAsSent;

const yesOrNo = z.preprocess(
  (value) =>
    typeof value === 'string' || typeof value === 'number'
      ? (z.stringbool().safeParse(String(value)).data ?? value)
      : value,
  z.boolean(),
);

const fulfillmentType = z.enum(['PickupFulfillment', 'DeliveryFulfillment']);

const deliveryAddress = z.object({
  streetAddress: optional(words),
  deliveryCity: optional(words),
  deliveryState: optional(words),
  deliveryZipCode: optional(words),
  deliveryInstructions: optional(words),
  ifNoAnswer: optional(z.enum(['leave_at_door', 'call_then_return', 'return'])),
  latitude: optional(numeric(z.number().min(-90).max(90))),
  longitude: optional(numeric(z.number().min(-180).max(180))),
});

const contact = {
  customerName: optional(words),
  customerPhone: optional(words),
  customerEmail: optional(
    freeText(254).refine(
      (value) => /^[^\s@]+@[^\s@]+$/.test(value.trim()),
      'must be an email address',
    ),
  ),
};

const times = { readyTime: optional(timestamp), promisedTime: optional(timestamp) };

const cartItem = z.object({
  cartMenuItemId: optional(words),
  cartItemName: optional(words),
  cartItemPrice: optional(amount),
  cartItemQuantity: optional(numeric(z.number().positive().max(10_000))),
  cartItemNotes: optional(words),
});

const refund = {
  refundId: reference(200),
  amount,
  refundedAt: optional(timestamp),
  transactionRef: optional(reference(200)),
};

const locationId = optional(reference(128));
const onlineOrder = z.object({ onlineOrderId: reference(50), locationId, unreadFields });
const tableOrder = z.object({ tableOrderId: reference(50), locationId, unreadFields });

const online = {
  topic: TOPICS.onlineOrdering,
  key: (payload: { onlineOrderId: string }): string => payload.onlineOrderId,
};
const dineIn = {
  topic: TOPICS.frontOfHouse,
  key: (payload: { tableOrderId: string }): string => payload.tableOrderId,
};

export const menuBrowsed = defineEvent({
  ...online,
  type: 'OnlineOrder.MenuBrowsed',
  summary: 'A customer began an online order.',
  payload: tolerant(
    onlineOrder.extend({
      customerId: optional(reference(128)),
      browsedAt: optional(timestamp),
    }),
  ),
});

export const fulfillmentSelected = defineEvent({
  ...online,
  type: 'OnlineOrder.FulfillmentSelected',
  summary: 'The customer chose pickup or delivery. It comes before payment, and can come again.',
  payload: tolerant(
    onlineOrder.extend({
      fulfillmentType,
      deliveryAddress: optional(deliveryAddress),
      requestedTime: optional(timestamp),
      ...times,
      ...contact,
    }),
  ),
});

export const onlineOrderSubmitted = defineEvent({
  ...online,
  type: 'OnlineOrder.OnlineOrderSubmitted',
  summary: 'The customer placed the order.',
  payload: tolerant(
    onlineOrder.extend({
      customerId: optional(reference(128)),
      fulfillmentType: optional(fulfillmentType),
      deliveryAddress: optional(deliveryAddress),
      orderCartItems: optional(z.array(optional(cartItem)).max(1000)),
      onlineSubmittedAt: optional(timestamp),
      ...times,
      ...contact,
    }),
  ),
});

export const onlinePaymentProcessed = defineEvent({
  ...online,
  type: 'OnlineOrder.OnlinePaymentProcessed',
  summary: 'An online order was paid, in whole or in part. It names no customer.',
  payload: tolerant(
    onlineOrder.extend({
      onlinePayment: z.object({
        onlinePaymentAmount: amount,
        onlineTransactionRef: optional(reference(200)),
      }),
      onlinePaidAt: optional(timestamp),
    }),
  ),
});

export const onlineOrderCancelled = defineEvent({
  ...online,
  type: 'OnlineOrder.OnlineOrderCancelled',
  summary: 'An online order was cancelled.',
  payload: tolerant(
    onlineOrder.extend({
      cancellationReason: optional(words),
      requiresRefund: optional(yesOrNo),
      cancelledAt: optional(timestamp),
    }),
  ),
});

export const onlinePaymentRefunded = defineEvent({
  ...online,
  type: 'OnlineOrder.PaymentRefunded',
  summary: 'Money for an online order was given back.',
  payload: tolerant(onlineOrder.extend(refund)),
});

export const tablePaymentProcessed = defineEvent({
  ...dineIn,
  type: 'TableOrder.PaymentProcessed',
  summary: 'A bill was paid, in whole or in part. The amount is without the tip.',
  payload: tolerant(
    tableOrder.extend({
      orderPayment: z.object({
        paymentAmount: amount,
        tipAmount: optional(amount),
        transactionRef: optional(reference(200)),
      }),
      processedAt: optional(timestamp),
      customerId: optional(reference(128)),
    }),
  ),
});

export const tablePaymentRefunded = defineEvent({
  ...dineIn,
  type: 'TableOrder.PaymentRefunded',
  summary: 'Money for a bill was given back.',
  payload: tolerant(tableOrder.extend(refund)),
});

/** Every event that Doorstep takes from the ordering systems. */
export const UPSTREAM_EVENTS: readonly EventDefinition[] = [
  menuBrowsed,
  fulfillmentSelected,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlineOrderCancelled,
  onlinePaymentRefunded,
  tablePaymentProcessed,
  tablePaymentRefunded,
];
