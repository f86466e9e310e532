import { text, timestamp } from '@doorstep/kernel';
import { pageQuery, webhookUrl } from '@doorstep/service';
import { z } from 'zod';
import { content } from './content.js';

export const newWebhook = z.object({ url: webhookUrl });

export const webhookView = z.object({
  url: z.string(),
  created_at: timestamp,
  secret: z.string().optional().describe('Shown once'),
});
export type WebhookView = z.output<typeof webhookView>;

export const status = z.enum(['pending', 'sent', 'failed', 'no_channel']);

export const notificationQuery = pageQuery(z.guid()).extend({
  order_id: text(200).optional(),
  status: status.optional(),
});
export type NotificationQuery = z.output<typeof notificationQuery>;

export const notificationView = z.object({
  id: z.guid(),
  kind: z.string(),
  order_id: z.string().nullable(),
  status,
  channel: z.string().nullable(),
  attempts: z.int(),
  problem: z.string().nullable().describe('Why it has not gone out'),
  created_at: timestamp,
  content: content.nullable().describe('Only where NOTIFICATIONS_READABLE is set'),
});
export type NotificationView = z.output<typeof notificationView>;
