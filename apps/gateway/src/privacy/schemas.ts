import { handle, MOST_PHONE_CHARACTERS, phoneDigits, text, timestamp } from '@doorstep/kernel';
import { type Person, spellingsOf } from '@doorstep/service';
import { z } from 'zod';

const phone = (maxLength: number): z.ZodString =>
  text(maxLength).refine((typed) => phoneDigits(typed).length >= 7, 'must have at least 7 digits');

const identifiers = z.strictObject({
  customer_id: text(128).optional(),
  email: text(254).optional(),
  phone: phone(30).optional(),
  order_id: text(128).optional().describe('That order alone'),
  delivery_order_id: z
    .guid()
    .optional()
    .describe('One order, where customers share its `order_id`'),
  recipient_id: z.guid().optional(),
  driver_id: handle.optional(),
});
type Identifiers = z.output<typeof identifiers>;

export function toPerson(given: Identifiers): Person {
  const list = (value: string | undefined): string[] => (value === undefined ? [] : [value]);
  return {
    customer_ids: spellingsOf(given.customer_id) ?? [],
    emails: list(given.email?.trim().toLowerCase()),
    phones: list(given.phone && phoneDigits(given.phone)),
    order_ids: spellingsOf(given.order_id) ?? [],
    named_order_ids: spellingsOf(given.order_id) ?? [],
    shared_order_ids: [],
    delivery_order_ids: list(given.delivery_order_id?.toLowerCase()),
    request_ids: [],
    recipient_ids: list(given.recipient_id?.toLowerCase()),
    driver_ids: list(given.driver_id),
  };
}

export const someone = identifiers
  .extend({ phone: phone(MOST_PHONE_CHARACTERS).optional() })
  .refine(
    (given) => Object.keys(given).length > 0,
    'must name a customer_id, email, phone, order_id, delivery_order_id, recipient_id or driver_id',
  )
  .transform(toPerson);

export const erasureView = z
  .object({
    id: z.guid(),
    status: z
      .enum(['pending', 'waiting', 'held', 'completed'])
      .describe('`waiting` for an open order to end, or `held` by a legal hold or an open dispute'),
    requested_at: timestamp,
    completed_at: timestamp.nullable(),
  })
  .meta({ id: 'Erasure' });
export type ErasureView = z.output<typeof erasureView>;

export const newHold = identifiers
  .extend({ reason: text(500) })
  .describe('With nobody named, it covers the whole tenant');
export type NewHold = z.output<typeof newHold>;

export const holdView = newHold
  .extend({ id: z.guid(), placed_at: timestamp })
  .meta({ id: 'LegalHold' });
export type HoldView = z.output<typeof holdView>;

export const retention = z.object({
  days: z.int().min(1).max(36_500).nullable().describe('Null keeps data until someone asks'),
});
export type Retention = z.output<typeof retention>;

export const purged = z.object({
  purged: z.int().describe('Orders, sessions, members and the like'),
});

export const exported = z.object({
  exported_at: timestamp,
  services: z.record(z.string(), z.unknown()),
});
export type Exported = z.output<typeof exported>;
