import { handle, text, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { type Message, MessageKind } from '../generated/client.js';

export const position = z
  .string()
  .regex(/^\d{1,18}$/, 'must be the id of an earlier event')
  .transform(BigInt);

export const newMessage = z.object({ driver_id: handle, text: text(1000) });
export type NewMessage = z.output<typeof newMessage>;

export const streamQuery = z.object({ driver_id: handle.optional() });
export type StreamQuery = z.output<typeof streamQuery>;

export const messageQuery = pageQuery(position).extend({
  ...streamQuery.shape,
  status: z.literal('waiting').optional().describe("Only what the caller's side has yet to read"),
});
export type MessageQuery = z.output<typeof messageQuery>;

export const reading = z.object({ ids: z.array(z.guid()).min(1).max(1000) });
export const readCount = z.object({ read: z.int().describe('How many had been waiting') });

export const messageView = z
  .object({
    id: z.guid(),
    driver_id: z.string(),
    kind: z.enum(MessageKind),
    text: z.string(),
    delivery_order_id: z.guid().nullable(),
    run_id: z.guid().nullable(),
    sent_at: timestamp,
    read_at: timestamp.nullable(),
  })
  .meta({ id: 'DriverMessage' });
export type MessageView = z.output<typeof messageView>;

export function viewMessage(row: Omit<Message, 'position'>): MessageView {
  return {
    id: row.id,
    driver_id: row.driverId,
    kind: row.kind,
    text: row.text,
    delivery_order_id: row.deliveryOrderId,
    run_id: row.runId,
    sent_at: row.sentAt.toISOString(),
    read_at: row.readAt?.toISOString() ?? null,
  };
}
