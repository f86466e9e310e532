import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.delivery;

export const driverChanged = defineEvent({
  type: 'driver.changed',
  topic,
  summary: 'A driver was renamed, or left the fleet.',
  payload: z.object({ driver_id: z.string(), change: z.enum(['renamed', 'removed']) }),
  key: (payload) => payload.driver_id,
});

const aboutRun = z.object({
  run_id: z.guid(),
  driver_id: z.string(),
  version: z.int(),
  stops: z.array(z.guid()).describe('The ids of its delivery orders, in order'),
});

export const runCreated = defineEvent({
  type: 'run.created',
  topic,
  summary: 'A driver was given a batch of stops.',
  payload: aboutRun,
  key: (payload) => payload.run_id,
});

export const runReordered = defineEvent({
  type: 'run.reordered',
  topic,
  summary: "A run's stops were put in another order.",
  payload: aboutRun.extend({ rule: z.enum(['dispatcher', 'great_circle', 'road']) }),
  key: (payload) => payload.run_id,
});

export const messageSent = defineEvent({
  type: 'driver.message_sent',
  topic,
  summary: 'A dispatcher wrote to a driver, or the other way round. It leaves out the text.',
  payload: z.object({
    message_id: z.guid(),
    driver_id: z.string(),
    kind: z.enum(['from_dispatcher', 'from_driver']),
  }),
  key: (payload) => payload.driver_id,
});

export const addressBookChanged = defineEvent({
  type: 'address_book.changed',
  topic,
  summary: "A branch's customers were saved or deleted. It leaves out who they are.",
  payload: z.object({ branch_id: z.string(), saved: z.int(), deleted: z.int() }),
  key: (payload) => payload.branch_id,
});
