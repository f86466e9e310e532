// The payloads that Doorstep and a provider post to each other. docs/partners.md is the guide.
import { handle, money, MONEY_SCALE, moneyText, text, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { HANDOFF_METHODS } from './fulfillment.js';

/** Goods or a fee. Small enough that a hold for both, with any tolerance, is still an amount. */
export const legMoney = money.refine(
  (amount) => amount < 10n ** 9n * MONEY_SCALE,
  'must be under 1000000000',
);

const call = z.object({
  leg_id: z.guid(),
  sequence: z.int().describe('Rises with each call about the leg. A lower one is out of date.'),
  sandbox: z.boolean().describe('True for the certification harness'),
});

const work = call.extend({
  category: z.string(),
  items: z.array(z.object({ name: z.string(), quantity: z.number() })),
  amount: moneyText,
  currency: z.string(),
  area: z.object({
    city: z.string(),
    postal_code: z.string().nullable(),
    latitude: z.number(),
    longitude: z.number(),
  }),
  handoff_method: z.enum(HANDOFF_METHODS),
  consent: z.object({
    category: z.string(),
    conditions: z.array(z.string()),
    valid_until: timestamp.nullable(),
  }),
});

export const legRelease = work.omit({ area: true }).extend({
  recipient: z.object({ name: z.string(), phone: z.string() }),
  destination: z.object({
    street: z.string(),
    city: z.string(),
    region: z.string().nullable(),
    postal_code: z.string().nullable(),
    instructions: z.string().nullable(),
    latitude: z.number(),
    longitude: z.number(),
  }),
});

const sum = call.extend({ amount: moneyText, currency: z.string() });

function message<const Type extends string, Payload extends z.ZodType>(
  type: Type,
  payload: Payload,
): z.ZodObject<{ event_type: z.ZodLiteral<Type>; payload: Payload }> {
  return z.object({ event_type: z.literal(type), payload });
}

/** From Doorstep to a provider. */
export const providerCall = z.discriminatedUnion('event_type', [
  message('offer.requested', work),
  message('leg.offered', work.extend({ fee: moneyText })),
  message('leg.released', legRelease),
  message('leg.cancelled', call.extend({ code: z.string() })),
  message('payment.authorize', sum.extend({ payment_ref: z.string() })),
  message('payment.capture', sum),
  message('payment.release', call),
  message('payment.refund', sum.extend({ refund_number: z.int() })),
]);
export type ProviderCall = z.output<typeof providerCall>;

const leg = z.object({ leg_id: z.guid().toLowerCase() });
const count = z.int().min(0).max(1_000_000);
const paid = leg.extend({ amount: money });

/** From a provider that delivers. */
export const deliveryCallback = z.discriminatedUnion('event_type', [
  message('offer.made', leg.extend({ fee: legMoney, eta_minutes: count, capacity: count })),
  message('offer.declined', leg),
  message('leg.accepted', leg),
  message('leg.rejected', leg),
  message('leg.dispatched', leg.extend({ driver_id: handle.nullish() })),
  message('leg.arrived', leg),
  message('leg.repriced', paid.extend({ revision: count.min(1) })),
  message('leg.failed', leg),
  message('leg.cancellation_confirmed', leg),
]);
export type DeliveryCallback = z.output<typeof deliveryCallback>;

/** From a payment provider. */
export const paymentCallback = z.discriminatedUnion('event_type', [
  message('payment.authorized', paid),
  message('payment.declined', leg),
  message('payment.captured', paid),
  message('payment.capture_failed', leg),
  message('payment.released', paid),
  message('payment.refunded', paid.extend({ refund_number: count })),
]);
export type PaymentCallback = z.output<typeof paymentCallback>;

/** What a provider's driver reports at the door. */
export const handoffAttempt = leg.extend({
  code: text(32).nullish(),
  position: z
    .object({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .nullish(),
  conditions_met: z.array(text(50)).max(20).default([]),
});
