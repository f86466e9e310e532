// The private port through which any context writes to a customer. It is not in the catalogue of
// published events, and must never reach a public webhook or the audit trail.
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

export const notice = z.object({
  kind: z.string().describe('Such as `tracking_link` or `receipt`'),
  order_id: z.string().nullable(),
  to: z.object({
    name: z.string().nullable(),
    phone: z.string().nullable(),
    phone_dialable: z
      .string()
      .nullable()
      .optional()
      .describe('E.164, with `;ext=` for an extension'),
    email: z.string().nullable(),
  }),
  subject: z.string(),
  text: z.string(),
  data: z.record(z.string(), z.string()).describe('For a tenant that words its own messages'),
  proof_event_id: z
    .guid()
    .optional()
    .describe('The message waits for this receipt, and carries it'),
});
export type Notice = z.output<typeof notice>;

export const notificationRequested = defineEvent({
  type: 'notification.requested',
  topic: TOPICS.notifications,
  summary: 'A context has a message for a customer.',
  payload: z.object({ notification_id: z.guid(), sealed: z.base64() }),
  key: (payload) => payload.notification_id,
});
