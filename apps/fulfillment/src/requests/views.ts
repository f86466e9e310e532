import { formatMoney, moneyText, timestamp } from '@doorstep/kernel';
import { HANDOFF_METHODS, LEG_OUTCOMES, LEG_STATUSES, REQUEST_STATUSES } from '@doorstep/messages';
import { z } from 'zod';
import { iso } from '../fields.js';
import type { FulfillmentRequest, Leg } from '../generated/client.js';
import { PAYMENT_STATUSES } from '../legs/domain/leg.js';
import { amountsOf, offers } from '../legs/leg-store.js';
import { totalsOf } from './domain/closing.js';
import { destination, items, timeouts } from './schemas.js';

const totals = z.object({
  authorized: moneyText,
  captured: moneyText,
  released: moneyText,
  refunded: moneyText,
});

/** All that a provider may read of a leg. It says nothing of the recipient, the order or rivals. */
export const providerLegView = z.object({
  id: z.guid(),
  category: z.string(),
  items,
  amount: moneyText,
  fee: moneyText,
  price: moneyText,
  currency: z.string(),
  status: z.enum(LEG_STATUSES),
  outcome: z.enum(LEG_OUTCOMES).nullable(),
  handoff_method: z.enum(HANDOFF_METHODS).nullable(),
  conditions: z.array(z.string()),
  due_at: timestamp.nullable().describe('When its present status times out'),
});
export type ProviderLegView = z.output<typeof providerLegView>;

export const legView = providerLegView.extend({
  request_id: z.guid(),
  order_id: z.string(),
  recipient_id: z.guid(),
  provider_id: z.guid().nullable(),
  consent_id: z.guid().nullable(),
  code: z.string().nullable().describe('The rule by which it ended, or why it is an exception'),
  offers,
  payment: totals.extend({
    provider_id: z.guid(),
    status: z.enum(PAYMENT_STATUSES),
    sandbox: z.boolean(),
  }),
});
export type LegView = z.output<typeof legView>;

export function viewLegForProvider(leg: Leg): ProviderLegView {
  const { amount, fee, price } = amountsOf(leg);
  return {
    id: leg.id,
    category: leg.category,
    items: items.parse(leg.items),
    amount: formatMoney(amount),
    fee: formatMoney(fee),
    price: formatMoney(price),
    currency: leg.currency,
    status: leg.status,
    outcome: leg.outcome,
    handoff_method: leg.method,
    conditions: leg.conditions,
    due_at: iso(leg.dueAt),
  };
}

export function viewLeg(leg: Leg): LegView {
  return {
    ...viewLegForProvider(leg),
    request_id: leg.requestId,
    order_id: leg.orderId,
    recipient_id: leg.recipientId,
    provider_id: leg.providerId,
    consent_id: leg.consentId,
    code: leg.code,
    offers: offers.parse(leg.offers),
    payment: {
      ...totalsOf([amountsOf(leg)]),
      provider_id: leg.paymentProviderId,
      status: leg.payment,
      sandbox: leg.sandbox,
    },
  };
}

export const requestView = z.object({
  id: z.guid(),
  order_id: z.string(),
  recipient_id: z.guid(),
  status: z.enum(REQUEST_STATUSES),
  destination,
  timeouts,
  legs: z.array(legView),
  totals,
  correlation_id: z.string(),
  created_at: timestamp,
  closed_at: timestamp.nullable(),
});
export type RequestView = z.output<typeof requestView>;

export function viewRequest(row: FulfillmentRequest & { legs: Leg[] }): RequestView {
  return {
    id: row.id,
    order_id: row.orderId,
    recipient_id: row.recipientId,
    status: row.status,
    destination: destination.parse(row.destination),
    timeouts: timeouts.parse(row.timeouts),
    legs: row.legs.map(viewLeg),
    totals: totalsOf(row.legs.map(amountsOf)),
    correlation_id: row.correlationId,
    created_at: row.createdAt.toISOString(),
    closed_at: iso(row.closedAt),
  };
}
