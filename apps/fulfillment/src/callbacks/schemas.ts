import { text, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { ownId } from '../fields.js';

export const anyEvent = z.object({
  event_id: text(200),
  event_type: text(100),
  payload: z.unknown().optional(),
});

const status = z.enum(['pending', 'applied', 'ignored']);

export const acknowledgement = z.object({ event_id: z.string(), duplicate: z.boolean() });
export type Acknowledgement = z.output<typeof acknowledgement>;

export const callbackQuery = pageQuery(z.guid()).extend({
  leg_id: ownId.optional(),
  status: status.optional(),
});
export type CallbackQuery = z.output<typeof callbackQuery>;

export const callbackView = z.object({
  id: z.guid(),
  event_id: z.string(),
  event_type: z.string(),
  leg_id: z.guid().nullable(),
  status,
  received_at: timestamp,
  body: z.string().nullable().optional().describe('As it came. Only when one callback is read.'),
});
export type CallbackView = z.output<typeof callbackView>;

export const handoffAnswer = z.object({ leg_id: z.guid(), status: z.literal('completed') });
export type HandoffAnswer = z.output<typeof handoffAnswer>;
