// An order's `state` column.
import { formatMoney, joinCents, money } from '@doorstep/kernel';
import { z } from 'zod';
import { type Order, STANDINGS } from './domain/order.js';
import { legacyOrderState } from './legacy-order-state.js';

/** A decimal, or with no point the hundredths that were stored before. */
const amount = z
  .string()
  .transform((stored) => (stored.includes('.') ? money.parse(stored) : joinCents(BigInt(stored))));

const mention = z.object({ value: z.string(), weight: z.number(), at: z.number() });

const earning = z.object({
  customerId: z.string(),
  multiplier: z.string(),
  expiresAt: z.number().nullable(),
  points: z.number(),
});

const payment = z.object({
  id: z.string(),
  hasRef: z.boolean(),
  amount,
  tip: amount,
  paidAt: z.number(),
  heardAt: z.number(),
  customerId: z.string().nullable(),
  locationId: z.string().nullable(),
  programVersion: z.number(),
  standing: z.enum(STANDINGS),
  earning: earning.nullable(),
});

const refund = z.object({
  id: z.string(),
  amount,
  at: z.number(),
  transactionRef: z.string().nullable(),
  locationId: z.string().nullable().default(null),
});

const namedOrderState = z.object({
  customer: mention.nullable(),
  location: mention.nullable(),
  cancelled: z.boolean(),
  payments: z.array(payment),
  refunds: z.array(refund),
});

export const orderState = z.union([namedOrderState, legacyOrderState]);

export function stateOf(order: Order): z.input<typeof namedOrderState> {
  return {
    customer: order.customer,
    location: order.location,
    cancelled: order.cancelled,
    payments: order.payments.map((each) => ({
      ...each,
      amount: formatMoney(each.amount),
      tip: formatMoney(each.tip),
    })),
    refunds: order.refunds.map((each) => ({ ...each, amount: formatMoney(each.amount) })),
  };
}
