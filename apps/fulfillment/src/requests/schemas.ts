import { freeText, identifier, text } from '@doorstep/kernel';
import { LEG_OUTCOMES, LEG_STATUSES, legMoney, REQUEST_STATUSES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { address, ownId, position, slug } from '../fields.js';

export const destination = address.extend({
  ...position.shape,
  region: text(100).nullable().default(null),
  instructions: freeText(500).nullable().default(null),
});

export const items = z
  .array(z.object({ name: text(200), quantity: z.number().positive().max(1_000_000) }))
  .max(200);

const seconds = (fallback: number, what: string): z.ZodDefault<z.ZodInt> =>
  z
    .int()
    .min(1)
    .max(7 * 86_400)
    .default(fallback)
    .describe(what);

export const timeouts = z.object({
  verification_seconds: seconds(900, 'For the recipient to be verified'),
  offers_seconds: seconds(15, 'For providers to make offers'),
  acceptance_seconds: seconds(60, 'For one provider to accept'),
  payment_seconds: seconds(120, 'For the payment provider to answer'),
  handoff_seconds: seconds(4 * 3600, 'From release to handoff'),
  exception_seconds: seconds(86_400, 'For an overdue or locked handoff to be put right'),
});

export const newRequest = z.object({
  order_id: text(50),
  recipient_id: ownId,
  destination,
  payment_ref: identifier(200).describe(
    "The payment provider's token for the means of payment. Never a card number.",
  ),
  payment_provider_id: ownId
    .optional()
    .describe(
      'Otherwise the oldest live one. A sandbox is used only if no other has been launched.',
    ),
  legs: z
    .array(z.object({ category: slug, amount: legMoney, items: items.default([]) }))
    .min(1)
    .max(20),
  timeouts: timeouts.prefault({}),
});
export type NewRequest = z.output<typeof newRequest>;

export const orderQuery = pageQuery(z.guid()).extend({
  order_id: text(50).optional(),
  recipient_id: ownId.optional(),
});

export const requestQuery = orderQuery.extend({ status: z.enum(REQUEST_STATUSES).optional() });
export type RequestQuery = z.output<typeof requestQuery>;

export const legQuery = orderQuery.extend({
  provider_id: ownId.optional(),
  status: z.enum(LEG_STATUSES).optional(),
  outcome: z.enum(LEG_OUTCOMES).optional(),
});
export type LegQuery = z.output<typeof legQuery>;
