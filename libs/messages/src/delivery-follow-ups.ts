// Delivery's events about what follows a failure, a leaked link or a shift.
import { moneyText } from '@doorstep/kernel';
import { z } from 'zod';
import { aboutOrder } from './delivery.js';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.delivery;
const key = (payload: { delivery_order_id: string }): string => payload.delivery_order_id;

export const deliveryRetried = defineEvent({
  type: 'delivery.retried',
  topic,
  summary: 'A failed delivery is tried again, as a new delivery order.',
  payload: aboutOrder.extend({ next_attempt_id: z.guid() }),
  key,
});

export const deliveryReturned = defineEvent({
  type: 'delivery.returned',
  topic,
  summary: 'The goods of a delivery that failed, or was cancelled on the way, are back.',
  payload: aboutOrder.extend({ driver_id: z.string().nullable() }),
  key,
});

export const linkRevoked = defineEvent({
  type: 'delivery.link_revoked',
  topic,
  summary: "A delivery's tracking link was replaced, and the old one no longer works.",
  payload: aboutOrder,
  key,
});

export const shiftCashedUp = defineEvent({
  type: 'shift.cashed_up',
  topic,
  summary: "A driver's cash was counted against the payments that they recorded.",
  payload: z.object({
    shift_id: z.guid(),
    driver_id: z.string(),
    expected: moneyText,
    counted: moneyText,
    difference: moneyText.describe('Negative if cash is missing'),
  }),
  key: (payload) => payload.driver_id,
});
