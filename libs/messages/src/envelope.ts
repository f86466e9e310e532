import { text, timestamp } from '@doorstep/kernel';
import { z } from 'zod';

export const actor = z.object({
  role: z.string().describe("A key's role, or `system`"),
  id: z.string().describe("The key's id, or the topic or timer that caused the change"),
});
export type Actor = z.output<typeof actor>;

/** What is around every event that Doorstep publishes. */
export const envelope = z.object({
  event_id: text(200).describe('An event can arrive twice. Deduplicate on this.'),
  event_type: z.string(),
  schema_version: z.int().min(1),
  tenant_id: z.guid().describe("All zeroes for what is no tenant's, such as a checkpoint"),
  correlation_id: text(200),
  idempotency_key: z.string().describe("The request's Idempotency-Key, or else the event's id"),
  occurred_at: timestamp,
  actor,
  traceparent: z.string().optional().describe('The W3C trace context, if the cause was traced'),
  recipient_id: z.string().optional(),
  provider_id: z.string().optional(),
  payload: z.unknown(),
});
export type Envelope = z.output<typeof envelope>;
