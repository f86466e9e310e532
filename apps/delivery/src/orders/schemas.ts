import {
  clearable,
  formatMoney,
  freeText,
  handle,
  identifier,
  instant,
  money,
  text,
  typedPhone,
} from '@doorstep/kernel';
import { DELIVERY_STATUSES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { type Invoice, MAX_LINES } from '../invoices/domain/invoice.js';
import { amount, quantity } from '../invoices/schemas.js';
import { degrees } from './commands.js';
import { NO_ANSWER_CHOICES, STOP_KINDS } from './domain/delivery-order.js';
import type { Amendment, NewOrder } from './domain/details.js';

const orNull = <T>(schema: z.ZodType<T>): z.ZodType<T | null> => schema.nullable().default(null);

const invoice: z.ZodType<Invoice> = z.object({
  number: identifier(50),
  ordered_at: orNull(instant.transform((at) => at.toISOString())),
  delivery_type: orNull(text(50)),
  lines: z
    .array(
      z.object({
        line_code: orNull(text(100)),
        part_number: orNull(text(100)),
        quantity,
        price: orNull(amount),
        discount: orNull(amount),
        extended: orNull(amount),
      }),
    )
    .max(MAX_LINES)
    .default([]),
  subtotal: orNull(amount),
  taxes: orNull(amount),
  freight: orNull(amount),
  other_charges: orNull(amount),
  total: orNull(amount),
});

const orderId = identifier(50);

const item = z.object({
  name: text(200),
  quantity: z.number().positive().max(10_000).default(1),
  price: orNull(money.transform(formatMoney)).describe('For one'),
  notes: orNull(freeText(500)),
});

const customer = z.object({
  id: identifier(128).nullish(),
  name: text(100),
  phone: typedPhone.min(7),
  email: clearable(text(254).regex(/^[^\s@]+@[^\s@]+$/, 'must be an email address')),
});

export const destination = z.object({
  street: text(200),
  city: text(100),
  region: clearable(freeText(100)),
  postal_code: clearable(freeText(20)),
  instructions: clearable(freeText(500)),
  latitude: degrees(90).nullish(),
  longitude: degrees(180).nullish(),
});
const TOGETHER = { path: ['latitude'], error: 'and longitude go together' };

const changes = z.object({
  customer: customer.partial().optional(),
  destination: destination
    .partial()
    .refine(({ latitude, longitude }) => typeof latitude === typeof longitude, TOGETHER)
    .optional(),
  requested_at: instant.nullish(),
  ready_at: instant.nullish().describe('When the kitchen will have it ready'),
  promised_at: instant.nullish().describe('When the customer was told to expect it'),
  location_id: identifier(128).nullish(),
  if_no_answer: z
    .enum(NO_ANSWER_CHOICES)
    .nullish()
    .describe('What the driver does if nobody answers'),
  items: z.array(item).max(MAX_LINES).nullish().describe('Replaces all of them'),
  total: money.nullish().describe('The sum of the items, if they are given and this is not'),
  amount_due: money.nullish().describe('What is still to be paid'),
  requires_proof: z
    .boolean()
    .optional()
    .describe('Only a doorstep proof, or an override, confirms it'),
});

function toAmendment({
  customer: who,
  destination: to,
  ...order
}: z.output<typeof changes>): Amendment {
  return {
    locationId: order.location_id,
    requestedAt: order.requested_at,
    readyAt: order.ready_at,
    promisedAt: order.promised_at,
    requiresProof: order.requires_proof,
    items: order.items === null ? [] : order.items,
    ifNoAnswer: order.if_no_answer,
    total: order.total,
    amountDue: order.amount_due,
    customerId: who?.id,
    customerName: who?.name,
    customerPhone: who?.phone,
    customerEmail: who?.email,
    street: to?.street,
    city: to?.city,
    region: to?.region,
    postalCode: to?.postal_code,
    instructions: to?.instructions,
    latitude: to?.latitude,
    longitude: to?.longitude,
  };
}

export const amendment = changes.transform(toAmendment);

export const newOrder = changes
  .extend({
    order_id: orderId,
    kind: z.enum(STOP_KINDS).optional().describe('A drop-off unless given'),
    pickup_id: z
      .guid()
      .toLowerCase()
      .nullish()
      .describe('The pickup that must come before this drop-off'),
    quote_id: z
      .guid()
      .toLowerCase()
      .nullish()
      .describe('Gives it the restaurant, fee and times of a quote'),
    requires_signature: z.boolean().optional(),
    invoice: invoice.nullish(),
    customer,
    destination: destination.refine(
      ({ latitude, longitude }) => (latitude == null) === (longitude == null),
      TOGETHER,
    ),
  })
  .refine((order) => order.kind !== 'pickup' || !order.pickup_id, {
    path: ['pickup_id'],
    error: 'is only for a drop-off',
  })
  .transform((order): NewOrder => ({
    ...toAmendment(order),
    orderId: order.order_id,
    kind: order.kind,
    pickupId: order.pickup_id,
    quoteId: order.quote_id,
    requiresSignature: order.requires_signature,
    invoice: order.invoice,
  }));

export const assignment = z.object({ driver_id: handle });

const yesOrNo = z.enum(['true', 'false']).transform((value) => value === 'true');

export const orderQuery = pageQuery(z.guid()).extend({
  order_id: orderId.optional(),
  driver_id: handle.optional(),
  location_id: identifier(128).optional(),
  status: z.enum(DELIVERY_STATUSES).optional(),
  flagged: yesOrNo.optional(),
  attention: yesOrNo.optional().describe('Whether anything needs attention'),
  alerted: yesOrNo
    .optional()
    .describe('Whether it is open and at risk, late or in need of a driver'),
  search: freeText(200).optional().describe('Part of the number, name, phone or street'),
});
export type OrderQuery = z.output<typeof orderQuery>;
