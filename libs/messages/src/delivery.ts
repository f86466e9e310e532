import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.delivery;

const aboutOrder = z.object({
  delivery_order_id: z.guid(),
  order_id: z.string(),
  version: z.int().describe('Rises with each change to the delivery order'),
});
const key = (payload: z.output<typeof aboutOrder>): string => payload.delivery_order_id;

export const driverAdded = defineEvent({
  type: 'driver.added',
  topic,
  summary: 'A driver joined the fleet.',
  payload: z.object({ driver_id: z.string() }),
  key: (payload) => payload.driver_id,
});

export const deliveryCreated = defineEvent({
  type: 'delivery.created',
  topic,
  summary: 'A delivery order was created. It leaves out the name, phone and street.',
  payload: aboutOrder.extend({
    customer_id: z.string().nullable(),
    location_id: z.string().nullable(),
    requested_at: timestamp.nullable(),
    destination: z.object({
      city: z.string().nullable(),
      region: z.string().nullable(),
      postal_code: z.string().nullable(),
      latitude: z.number().nullable(),
      longitude: z.number().nullable(),
    }),
  }),
  key,
});

export const deliveryAssigned = defineEvent({
  type: 'delivery.assigned',
  topic,
  summary: 'A delivery order got its first driver.',
  payload: aboutOrder.extend({ driver_id: z.string() }),
  key,
});

export const deliveryReassigned = defineEvent({
  type: 'delivery.reassigned',
  topic,
  summary: 'An open delivery order passed to another driver.',
  payload: aboutOrder.extend({ driver_id: z.string(), previous_driver_id: z.string() }),
  key,
});

export const deliveryDispatched = defineEvent({
  type: 'delivery.dispatched',
  topic,
  summary: 'The driver left with the order.',
  payload: aboutOrder.extend({ driver_id: z.string() }),
  key,
});

export const deliveryConfirmed = defineEvent({
  type: 'delivery.confirmed',
  topic,
  summary: 'The order was handed over.',
  payload: aboutOrder.extend({ driver_id: z.string(), proof_event_id: z.guid().nullable() }),
  key,
});
