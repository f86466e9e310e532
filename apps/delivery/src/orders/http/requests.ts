import { freeText, handle, instant, text } from '@doorstep/kernel';
import { DELIVERY_STATUSES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { degrees } from '../application/commands.js';
import type { Amendment, NewOrder } from '../domain/details.js';

const orderId = text(50);

const customer = z.object({
  id: text(128).nullish(),
  name: text(100),
  phone: text(20).min(7),
  email: text(254)
    .regex(/^[^\s@]+@[^\s@]+$/, 'must be an email address')
    .nullish(),
});

const destination = z.object({
  street: text(200),
  city: text(100),
  region: freeText(100).nullish(),
  postal_code: freeText(20).nullish(),
  instructions: freeText(500).nullish(),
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
  location_id: text(128).nullish(),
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
    requiresProof: order.requires_proof,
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
    customer,
    destination: destination.refine(
      ({ latitude, longitude }) => (latitude == null) === (longitude == null),
      TOGETHER,
    ),
  })
  .transform((order): NewOrder => ({ ...toAmendment(order), orderId: order.order_id }));

export const assignment = z.object({ driver_id: handle });

export const orderQuery = pageQuery(z.guid()).extend({
  order_id: orderId.optional(),
  driver_id: handle.optional(),
  location_id: text(128).optional(),
  status: z.enum(DELIVERY_STATUSES).optional(),
  flagged: z
    .enum(['true', 'false'])
    .transform((value) => value === 'true')
    .optional(),
});
export type OrderQuery = z.output<typeof orderQuery>;
