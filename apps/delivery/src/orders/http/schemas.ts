import { freeText, handle, instant, text, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { type DeliveryOrder, type OrderDetails, STATUSES } from '../domain/delivery-order.js';

const orderId = text(50);

/** Six decimals are about ten centimetres. */
const degrees = (limit: number): z.ZodType<number, number> =>
  z
    .number()
    .min(-limit)
    .max(limit)
    .transform((value) => Number(value.toFixed(6)));

const destination = z
  .object({
    street: text(200),
    city: text(100),
    region: freeText(100).nullish(),
    postal_code: freeText(20).nullish(),
    instructions: freeText(500).nullish(),
    latitude: degrees(90).nullish(),
    longitude: degrees(180).nullish(),
  })
  .refine(({ latitude, longitude }) => (latitude == null) === (longitude == null), {
    path: ['latitude'],
    error: 'and longitude go together',
  });

export const newOrder = z
  .object({
    order_id: orderId,
    customer: z.object({ id: text(128).nullish(), name: text(100), phone: text(20).min(7) }),
    destination,
    requested_at: instant.nullish(),
    location_id: text(128).nullish(),
  })
  .transform(({ customer, destination: to, ...order }): OrderDetails => ({
    orderId: order.order_id,
    locationId: order.location_id ?? null,
    requestedAt: order.requested_at ?? null,
    customerId: customer.id ?? null,
    customerName: customer.name,
    customerPhone: customer.phone,
    street: to.street,
    city: to.city,
    region: to.region ?? null,
    postalCode: to.postal_code ?? null,
    instructions: to.instructions ?? null,
    latitude: to.latitude ?? null,
    longitude: to.longitude ?? null,
  }));

export const assignment = z.object({ driver_id: handle });

export const occurrence = z.object({ occurred_at: instant.nullish() });

export const orderQuery = pageQuery(z.guid()).extend({
  order_id: orderId.optional(),
  driver_id: handle.optional(),
  status: z.enum(STATUSES).optional(),
});
export type OrderQuery = z.output<typeof orderQuery>;

const maybeText = z.string().nullable();

export const orderView = z
  .object({
    id: z.guid(),
    order_id: z.string(),
    status: z.enum(STATUSES),
    driver_id: maybeText,
    location_id: maybeText,
    customer: z.object({ id: maybeText, name: z.string(), phone: z.string() }),
    destination: z.object({
      street: z.string(),
      city: z.string(),
      region: maybeText,
      postal_code: maybeText,
      instructions: maybeText,
      latitude: z.number().nullable(),
      longitude: z.number().nullable(),
    }),
    proof_event_id: z.guid().nullable(),
    requested_at: timestamp.nullable(),
    created_at: timestamp,
    assigned_at: timestamp.nullable(),
    dispatched_at: timestamp.nullable(),
    delivered_at: timestamp.nullable(),
  })
  .meta({ id: 'DeliveryOrder' });
export type OrderView = z.output<typeof orderView>;

export function viewOrder(order: DeliveryOrder): OrderView {
  const { street, city, region, postalCode, instructions, latitude, longitude } = order;
  return {
    id: order.id,
    order_id: order.orderId,
    status: order.status,
    driver_id: order.driverId,
    location_id: order.locationId,
    customer: { id: order.customerId, name: order.customerName, phone: order.customerPhone },
    destination: {
      street,
      city,
      region,
      postal_code: postalCode,
      instructions,
      latitude,
      longitude,
    },
    proof_event_id: order.proofEventId,
    requested_at: order.requestedAt?.toISOString() ?? null,
    created_at: order.createdAt.toISOString(),
    assigned_at: order.assignedAt?.toISOString() ?? null,
    dispatched_at: order.dispatchedAt?.toISOString() ?? null,
    delivered_at: order.deliveredAt?.toISOString() ?? null,
  };
}
