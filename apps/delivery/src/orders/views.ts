import { formatMoney, type Money, moneyText, timestamp } from '@doorstep/kernel';
import { DELIVERY_STATUSES, PAYMENT_METHODS } from '@doorstep/messages';
import { z } from 'zod';
import { geocoderMatch } from '../addresses/schemas.js';
import { stillDue } from '../cash/domain/payment.js';
import { invoice, shortfalls } from '../invoices/schemas.js';
import { restaurant } from '../restaurants/restaurant-store.js';
import { estimateArrival, lastPosition, viewPoint } from '../trails/domain/trail.js';
import {
  type DeliveryOrder,
  isOpen,
  LOCATORS,
  NO_ANSWER_CHOICES,
  STOP_KINDS,
} from './domain/delivery-order.js';
import { missingFrom } from './domain/details.js';
import { isLate } from './domain/timing.js';
import { attentionList, issueList, itemList } from './order-store.js';

const maybeText = z.string().nullable();
const maybeTime = timestamp.nullable();

export const orderView = z
  .object({
    id: z.guid(),
    order_id: z.string(),
    status: z.enum(DELIVERY_STATUSES),
    driver_id: maybeText,
    trip_id: z.guid().nullable().describe("The planner's trip. Null if a person chose the driver."),
    location_id: maybeText,
    restaurant: restaurant.nullable().describe('Where it is collected'),
    in_checkout: z.boolean().describe('The customer has not placed it yet, so the planner waits'),
    customer: z.object({
      id: maybeText,
      name: maybeText,
      phone: maybeText,
      phone_dialable: maybeText.describe('For a `tel:` link: E.164, with `;ext=` for an extension'),
      email: maybeText,
    }),
    destination: z.object({
      street: maybeText,
      city: maybeText,
      region: maybeText,
      postal_code: maybeText,
      instructions: maybeText,
      latitude: z.number().nullable(),
      longitude: z.number().nullable(),
    }),
    located_by: z
      .enum(LOCATORS)
      .nullable()
      .describe('Null if the coordinates were given, or there are none'),
    geocoder_match: geocoderMatch
      .nullable()
      .describe('One with a `doubt` is not used until someone sends its coordinates'),
    if_no_answer: z.enum(NO_ANSWER_CHOICES).nullable(),
    missing: z.array(z.string()).describe('The details that nobody has given yet'),
    attention: attentionList.describe('What a person should look at. A `review` empties it.'),
    items: itemList,
    total: moneyText.nullable(),
    quote_id: z.guid().nullable(),
    delivery_fee: moneyText.nullable().describe("The quote's"),
    amount_due: moneyText.nullable().describe('What is still to be paid. Null if nobody has said.'),
    tracking_url: maybeText.optional().describe('For operators and partners. Null once expired.'),
    last_position: z
      .object({ latitude: z.number(), longitude: z.number(), recorded_at: timestamp })
      .nullable(),
    eta: maybeTime,
    late: z.boolean().describe('It is open after its promised time, or was delivered after it'),
    at_risk: z.boolean().describe('It is not late yet, and is expected to be'),
    needs_driver: z.boolean().describe('The planner has nobody who can take it in time'),
    dispatch_note: maybeText.describe('What the planner intends for it while it waits, and why'),
    requires_proof: z.boolean(),
    proof_event_id: z.guid().nullable(),
    override_reason: maybeText,
    signature: maybeText,
    kind: z.enum(STOP_KINDS),
    pickup_id: z.guid().nullable(),
    directions_url: maybeText,
    invoice: invoice.nullable(),
    requires_signature: z.boolean(),
    recipient_name: maybeText,
    signed: z.boolean().describe('It has a drawn signature'),
    shortfalls,
    at_counter: z.boolean().describe("It was received at the seller's own counter"),
    retired_at: maybeTime.describe('When its driver confirmed the cancellation'),
    tip: moneyText.nullable(),
    payment_method: z.enum(PAYMENT_METHODS).nullable(),
    amount_paid: moneyText.nullable().describe('At the door, without the tip'),
    first_attempt_id: z.guid().nullable().describe('Null unless it tries a failed delivery again'),
    previous_attempt_id: z.guid().nullable(),
    next_attempt_id: z.guid().nullable(),
    returned_at: maybeTime.describe('When its undelivered goods were back'),
    issues: issueList,
    flagged: z.boolean().describe('There is work on it that a dispatcher should review'),
    reason: maybeText.describe('Why it failed or was cancelled'),
    requested_at: maybeTime,
    ready_at: maybeTime,
    promised_at: maybeTime,
    created_at: timestamp,
    paid_online_at: maybeTime.describe('When online ordering reported a payment'),
    assigned_at: maybeTime,
    dispatched_at: maybeTime,
    arrived_at: maybeTime,
    delivered_at: maybeTime,
    paid_at: maybeTime,
    ended_at: maybeTime,
  })
  .meta({ id: 'DeliveryOrder' });
export type OrderView = z.output<typeof orderView>;

const time = (date: Date | null): string | null => date?.toISOString() ?? null;
const amount = (value: Money | null): string | null => (value === null ? null : formatMoney(value));

/** A Google Maps URL, which needs no key and opens the phone's own app if it has one. */
export function directionsUrl(
  to: Pick<DeliveryOrder, 'latitude' | 'longitude' | 'street' | 'city' | 'region' | 'postalCode'>,
): string | null {
  if (to.latitude === null && to.street === null) return null;
  const address = [to.street, to.city, to.region, to.postalCode].filter(Boolean).join(', ');
  const destination = to.latitude === null ? address : `${to.latitude},${to.longitude}`;
  return `https://www.google.com/maps/dir/?api=1&travelmode=driving&destination=${encodeURIComponent(destination)}`;
}

/** The planner's forecast, and for an order that it does not follow, the straight line. */
function etaOf(order: DeliveryOrder): Date | null {
  if (!isOpen(order)) return null;
  const arrivedAt = order.status === 'in_transit' ? order.arrivedAt : null;
  return order.expectedAt ? (arrivedAt ?? order.expectedAt) : estimateArrival(order);
}

/** Without the tracking link, which most callers must not see. */
export function viewOrder(order: DeliveryOrder): OrderView {
  const { street, city, region, postalCode, instructions, latitude, longitude } = order;
  const seen = lastPosition(order);
  const [late, isWaiting] = [isLate(order, new Date()), order.status === 'pending'];
  return {
    id: order.id,
    order_id: order.orderId,
    status: order.status,
    driver_id: order.driverId,
    trip_id: order.tripId,
    location_id: order.locationId,
    restaurant: order.restaurant,
    in_checkout: order.inCheckout,
    customer: {
      id: order.customerId,
      name: order.customerName,
      phone: order.customerPhone,
      phone_dialable: order.customerPhoneDialable,
      email: order.customerEmail,
    },
    destination: {
      street,
      city,
      region,
      postal_code: postalCode,
      instructions,
      latitude,
      longitude,
    },
    located_by: order.locatedBy,
    geocoder_match: order.geocoderMatch,
    if_no_answer: order.ifNoAnswer,
    missing: missingFrom(order),
    attention: order.attention,
    items: order.items,
    total: amount(order.total),
    quote_id: order.quoteId,
    delivery_fee: amount(order.deliveryFee),
    amount_due: amount(stillDue(order)),
    last_position: seen && viewPoint(seen),
    eta: time(etaOf(order)),
    late,
    at_risk: isOpen(order) && !late && order.alerts.includes('at_risk'),
    needs_driver: isWaiting && order.alerts.includes('needs_driver'),
    dispatch_note: isWaiting ? order.dispatchNote : null,
    requires_proof: order.requiresProof,
    proof_event_id: order.proofEventId,
    override_reason: order.proofOverride,
    signature: order.signature,
    kind: order.kind,
    pickup_id: order.pickupId,
    directions_url: directionsUrl(order),
    invoice: order.invoice,
    requires_signature: order.requiresSignature,
    recipient_name: order.recipientName,
    signed: order.signatureStrokes !== null,
    shortfalls: order.shortfalls,
    at_counter: order.atCounter,
    retired_at: time(order.retiredAt),
    tip: amount(order.tip),
    payment_method: order.paymentMethod,
    amount_paid: amount(order.amountPaid),
    first_attempt_id: order.firstAttemptId,
    previous_attempt_id: order.previousAttemptId,
    next_attempt_id: order.nextAttemptId,
    returned_at: time(order.returnedAt),
    issues: order.issues,
    flagged: order.flagged,
    reason: order.endReason,
    requested_at: time(order.requestedAt),
    ready_at: time(order.readyAt),
    promised_at: time(order.promisedAt),
    created_at: order.createdAt.toISOString(),
    paid_online_at: time(order.paidOnlineAt),
    assigned_at: time(order.assignedAt),
    dispatched_at: time(order.dispatchedAt),
    arrived_at: time(order.arrivedAt),
    delivered_at: time(order.deliveredAt),
    paid_at: time(order.paidAt),
    ended_at: time(order.endedAt),
  };
}
