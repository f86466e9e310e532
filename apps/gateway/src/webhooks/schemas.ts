import { clearable, freeText, instant, timestamp } from '@doorstep/kernel';
import { envelope } from '@doorstep/messages';
import { pageQuery, webhookUrl } from '@doorstep/service';
import { z } from 'zod';
import type { WebhookAttempt, WebhookEndpoint, WebhookMessage } from '../generated/client.js';
import { sellerOptions, sellerTerms } from '../jdispatch/seller.js';
import { typesMatching } from './domain/subscription.js';

const eventPattern = z
  .string()
  .max(100)
  .refine(
    (pattern) => typesMatching(pattern).length > 0,
    'must be a type that /asyncapi.json lists, or the start of one followed by *',
  );

export const newEndpoint = z.object({
  url: webhookUrl,
  event_types: z.array(eventPattern).max(200).nullish().describe('Every change unless given'),
  description: clearable(freeText(200)),
  jdispatch: sellerTerms.optional(),
});
export type NewEndpoint = z.output<typeof newEndpoint>;

const endpointStatus = z.enum(['enabled', 'disabled']);
export const endpointChanges = newEndpoint.extend({ status: endpointStatus }).partial();
export type EndpointChanges = z.output<typeof endpointChanges>;

export const rotation = z.object({
  overlap_seconds: z
    .int()
    .min(0)
    .max(604_800)
    .default(86_400)
    .describe('How long the old secret signs too'),
});

export const endpointView = z
  .object({
    id: z.guid(),
    url: z.string(),
    description: z.string().nullable(),
    event_types: z.array(z.string()),
    jdispatch: sellerOptions.optional(),
    status: endpointStatus,
    disabled_reason: z.string().nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'WebhookEndpoint' });
export type EndpointView = z.output<typeof endpointView>;

export const endpointWithSecret = endpointView.extend({
  secret: z.string().describe('Shown once'),
});
export type EndpointWithSecret = z.output<typeof endpointWithSecret>;

export function viewEndpoint(row: WebhookEndpoint): EndpointView {
  return {
    id: row.id,
    url: row.url,
    description: row.description,
    event_types: row.eventTypes,
    ...(row.format === 'jdispatch' && { jdispatch: sellerOptions.parse(row.options) }),
    status: row.disabledReason === null ? 'enabled' : 'disabled',
    disabled_reason: row.disabledReason,
    created_at: row.createdAt.toISOString(),
  };
}

const messageStatus = z.enum(['pending', 'delivered', 'failed']);
export const messageQuery = pageQuery(z.guid()).extend({ status: messageStatus.optional() });
export type MessageQuery = z.output<typeof messageQuery>;

export const messageView = z
  .object({
    id: z.guid(),
    event_id: z.string().describe('Sent as `webhook-id`'),
    event_type: z.string(),
    status: messageStatus,
    queued_at: timestamp,
    next_attempt_at: timestamp.nullable(),
    attempts: z.array(
      z.object({
        at: timestamp,
        duration_ms: z.int(),
        response_status: z.int().nullable(),
        problem: z.string().nullable(),
      }),
    ),
  })
  .meta({ id: 'WebhookMessage' });
export type MessageView = z.output<typeof messageView>;

export function viewMessage(row: WebhookMessage & { attempts: WebhookAttempt[] }): MessageView {
  return {
    id: row.id,
    event_id: row.eventId,
    event_type: row.eventType,
    status: row.status,
    queued_at: row.queuedAt.toISOString(),
    next_attempt_at: row.dueAt?.toISOString() ?? null,
    attempts: row.attempts.map(({ at, durationMs, status, problem }) => ({
      at: at.toISOString(),
      duration_ms: durationMs,
      response_status: status,
      problem,
    })),
  };
}

export const failedSince = z.object({
  since: instant.nullish().describe('All that are kept, unless given'),
});
export const replayCount = z.object({ replayed: z.int() });

export const feedQuery = pageQuery(z.string().regex(/^\d{1,18}$/), {
  defaultLimit: 100,
  maxLimit: 1000,
}).extend({
  event_type: eventPattern.optional(),
});
export type FeedQuery = z.output<typeof feedQuery>;

export const feedPage = z.object({
  data: z.array(envelope),
  next_cursor: z.string().nullable(),
  resume_cursor: z.string().describe('The cursor to poll with later, even from the last page'),
});
export type FeedPage = z.output<typeof feedPage>;
