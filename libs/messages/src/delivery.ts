import { moneyText, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.delivery;

export const DELIVERY_STATUSES = [
  'pending',
  'assigned',
  'in_transit',
  'delivered',
  'failed',
  'cancelled',
] as const;
export const ISSUE_TYPES = [
  'address_not_found',
  'customer_unavailable',
  'food_damaged',
  'vehicle_breakdown',
  'traffic_delay',
  'other',
] as const;

export const PAYMENT_METHODS = ['cash', 'card', 'other'] as const;

/** Why a position or a time cannot be true. */
export const DOUBTS = ['null_island', 'too_early', 'in_the_future', 'impossible_jump'] as const;

export const aboutOrder = z.object({
  delivery_order_id: z.guid(),
  order_id: z.string(),
  version: z.int().describe('Rises with each change to the delivery order'),
  status: z
    .enum(DELIVERY_STATUSES)
    .describe('As it now stands. Offline work is heard of late, so trust this over the type.'),
});
const aboutWork = aboutOrder.extend({ driver_id: z.string() });
const key = (payload: z.output<typeof aboutOrder>): string => payload.delivery_order_id;

export const driverAdded = defineEvent({
  type: 'driver.added',
  topic,
  summary: 'A driver joined the fleet.',
  payload: z.object({ driver_id: z.string() }),
  key: (payload) => payload.driver_id,
});

const withDetails = aboutOrder.extend({
  customer_id: z.string().nullable(),
  location_id: z.string().nullable(),
  requested_at: timestamp.nullable(),
  ready_at: timestamp.nullable().optional(),
  promised_at: timestamp.nullable().optional(),
  previous_attempt_id: z
    .guid()
    .nullable()
    .optional()
    .describe('The failed delivery order that it tries again'),
  requires_proof: z.boolean(),
  kind: z.enum(['dropoff', 'pickup']).optional(),
  missing: z.array(z.string()).describe('The details that nobody has given yet'),
  destination: z.object({
    city: z.string().nullable(),
    region: z.string().nullable(),
    postal_code: z.string().nullable(),
    latitude: z.number().nullable(),
    longitude: z.number().nullable(),
  }),
});

export const deliveryCreated = defineEvent({
  type: 'delivery.created',
  topic,
  summary: 'A delivery order was created. It leaves out the name, phone, email and street.',
  payload: withDetails,
  key,
});

export const deliveryUpdated = defineEvent({
  type: 'delivery.updated',
  topic,
  summary: "A delivery order's details changed. It leaves out the same as `delivery.created`.",
  payload: withDetails.extend({ changed: z.array(z.string()) }),
  key,
});

export const deliveryAssigned = defineEvent({
  type: 'delivery.assigned',
  topic,
  summary: 'A delivery order that was pending got a driver.',
  payload: aboutWork,
  key,
});

export const deliveryReassigned = defineEvent({
  type: 'delivery.reassigned',
  topic,
  summary: 'An open delivery order passed to another driver.',
  payload: aboutWork.extend({ previous_driver_id: z.string() }),
  key,
});

export const deliveryDispatched = defineEvent({
  type: 'delivery.dispatched',
  topic,
  summary: 'The driver left with the order.',
  payload: aboutWork,
  key,
});

const fix = z.object({ latitude: z.number(), longitude: z.number(), recorded_at: timestamp });

export const locationRecorded = defineEvent({
  type: 'delivery.location_recorded',
  topic: TOPICS.deliveryLocations,
  summary: 'A batch of points came in, perhaps late or again. The trail has them all.',
  payload: aboutWork.extend({
    count: z.int(),
    newest: fix.describe("The batch's newest point, which may be wrong"),
    position: fix.nullable().optional().describe("The order's `last_position` after the batch"),
    corrects: z.boolean().optional().describe('The position before it turned out to be wrong'),
  }),
  key,
});

export const driverArrived = defineEvent({
  type: 'delivery.arrived',
  topic,
  summary: 'The trail reached the destination.',
  payload: aboutWork,
  key,
});

export const deliveryConfirmed = defineEvent({
  type: 'delivery.confirmed',
  topic,
  summary: 'The order was handed over.',
  payload: aboutWork.extend({
    proof_event_id: z.guid().nullable(),
    override_reason: z.string().nullable().describe('Why an operator waived the required proof'),
    short_lines: z.int().optional().describe('How many invoice lines fell short'),
    at_counter: z.boolean().optional().describe("It was received at the seller's own counter"),
  }),
  key,
});

export const proofAttached = defineEvent({
  type: 'delivery.proof_attached',
  topic,
  summary: 'A proof was heard of after its order had been confirmed.',
  payload: aboutWork.extend({ proof_event_id: z.guid() }),
  key,
});

export const paymentRecorded = defineEvent({
  type: 'delivery.payment_recorded',
  topic,
  summary: 'Payment for a delivered order was recorded.',
  payload: aboutWork.extend({
    tip: moneyText.nullable(),
    method: z.enum(PAYMENT_METHODS).nullable().optional(),
    amount: moneyText.nullable().optional().describe('Without the tip'),
  }),
  key,
});

export const issueReported = defineEvent({
  type: 'delivery.issue_reported',
  topic,
  summary: 'Something went wrong. The delivery goes on.',
  payload: aboutOrder.extend({
    driver_id: z.string().nullable(),
    issue_id: z.guid(),
    issue_type: z.enum(ISSUE_TYPES),
  }),
  key,
});

export const deliveryFailed = defineEvent({
  type: 'delivery.failed',
  topic,
  summary: 'The order could not be handed over.',
  payload: aboutWork.extend({ reason: z.string() }),
  key,
});

export const deliveryCancelled = defineEvent({
  type: 'delivery.cancelled',
  topic,
  summary: 'The delivery was called off.',
  payload: aboutOrder.extend({ driver_id: z.string().nullable(), reason: z.string() }),
  key,
});

export const workFlagged = defineEvent({
  type: 'delivery.work_flagged',
  topic,
  summary: "A driver's work conflicts with what happened to the order meanwhile.",
  payload: aboutWork.extend({
    work: z.string().describe("The operation's type, or `proof`"),
    work_id: z.string(),
    code: z.string(),
  }),
  key,
});

export const orderFlagged = defineEvent({
  type: 'delivery.flagged',
  topic,
  summary: 'A dispatcher should look at the order. Its `attention` says why.',
  payload: aboutOrder.extend({ code: z.string() }),
  key,
});

export const workReviewed = defineEvent({
  type: 'delivery.work_reviewed',
  topic,
  summary: 'A dispatcher dealt with the flagged work.',
  payload: aboutOrder.extend({ note: z.string().nullable() }),
  key,
});

export const deliveryRetired = defineEvent({
  type: 'delivery.retired',
  topic,
  summary: 'The driver confirmed that they know of the cancellation.',
  payload: aboutWork,
  key,
});
