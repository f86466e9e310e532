// Delivery's events about zones, shifts, promises and the planner's trips.
import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { aboutOrder } from './delivery.js';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.delivery;

export const DISPATCH_MODES = ['manual', 'suggest', 'automatic'] as const;

export const dispatchPolicyChanged = defineEvent({
  type: 'dispatch.policy_changed',
  topic,
  summary: 'An operator changed how orders get their drivers.',
  payload: z.object({ tenant_id: z.guid(), mode: z.enum(DISPATCH_MODES) }),
  key: (payload) => payload.tenant_id,
});

export const zonesChanged = defineEvent({
  type: 'delivery_zones.changed',
  topic,
  summary: "A restaurant's zones were set, paused or resumed.",
  payload: z.object({
    location_id: z.string(),
    change: z.enum(['set', 'paused', 'resumed']),
    zone: z.string().nullable().describe('Null for all of them'),
  }),
  key: (payload) => payload.location_id,
});

export const driverUpdated = defineEvent({
  type: 'driver.updated',
  topic,
  summary:
    "A driver's name, phone or vehicle was changed. It names the fields, and not their values.",
  payload: z.object({ driver_id: z.string(), changed: z.array(z.string()) }),
  key: (payload) => payload.driver_id,
});

const aboutShift = z.object({
  shift_id: z.guid(),
  driver_id: z.string(),
  location_ids: z.array(z.string()),
  starts_at: timestamp,
  ends_at: timestamp.nullable(),
});
const byDriver = (payload: { driver_id: string }): string => payload.driver_id;

export const shiftScheduled = defineEvent({
  type: 'shift.scheduled',
  topic,
  summary: 'A driver was given a shift.',
  payload: aboutShift,
  key: byDriver,
});

export const shiftEnded = defineEvent({
  type: 'shift.ended',
  topic,
  summary: 'A shift was ended, or reached its end.',
  payload: aboutShift,
  key: byDriver,
});

export const shiftCancelled = defineEvent({
  type: 'shift.cancelled',
  topic,
  summary: 'A shift was taken back before it began.',
  payload: aboutShift,
  key: byDriver,
});

const aboutTrip = z.object({
  trip_id: z.guid(),
  driver_id: z.string(),
  location_id: z.string(),
  delivery_order_ids: z.array(z.guid()).describe('In the order of their drop-off'),
});
const byTrip = (payload: { trip_id: string }): string => payload.trip_id;

export const tripOffered = defineEvent({
  type: 'trip.offered',
  topic,
  summary: "The planner's trip was assigned to its driver, by itself or by a dispatcher.",
  payload: aboutTrip.extend({ reason: z.string(), answer_by: timestamp.nullable() }),
  key: byTrip,
});

export const tripAccepted = defineEvent({
  type: 'trip.accepted',
  topic,
  summary: 'The driver accepted a trip, or left with one of its orders.',
  payload: aboutTrip,
  key: byTrip,
});

export const tripDeclined = defineEvent({
  type: 'trip.declined',
  topic,
  summary: 'The driver declined a trip or did not answer in time. Its orders wait for another.',
  payload: aboutTrip.extend({ ignored: z.boolean() }),
  key: byTrip,
});

const byOrder = (payload: { delivery_order_id: string }): string => payload.delivery_order_id;

export const deliveryUnassigned = defineEvent({
  type: 'delivery.unassigned',
  topic,
  summary: 'A delivery order is pending again, since its trip was declined.',
  payload: aboutOrder.extend({ previous_driver_id: z.string() }),
  key: byOrder,
});

const aboutPromise = aboutOrder.extend({
  location_id: z.string().nullable(),
  promised_at: timestamp.nullable(),
  eta: timestamp.nullable(),
  reason: z.string().nullable(),
});

export const deliveryAtRisk = defineEvent({
  type: 'delivery.at_risk',
  topic,
  summary: 'An order is expected to miss its promised time. It comes once for each promise.',
  payload: aboutPromise,
  key: byOrder,
});

export const deliveryLate = defineEvent({
  type: 'delivery.late',
  topic,
  summary: 'An order is still open after its promised time. It comes once for each promise.',
  payload: aboutPromise,
  key: byOrder,
});

export const deliveryNeedsDriver = defineEvent({
  type: 'delivery.needs_driver',
  topic,
  summary: 'The planner has nobody who can take an order in time, so a person should look.',
  payload: aboutPromise,
  key: byOrder,
});
