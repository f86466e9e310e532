import { handle, text, timestamp } from '@doorstep/kernel';
import { proofPolicy } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { TOKEN_TYPES } from './domain/session.js';

export const orderId = text(128);

export const deliveryOrderId = z
  .guid()
  .toLowerCase()
  .optional()
  .describe('Says which is meant, where several delivery orders share the `order_id`');

export const newSession = z.object({
  customer_id: text(128),
  order_id: orderId,
  delivery_order_id: deliveryOrderId,
  ttl_seconds: z.int().min(1).max(3600).default(300),
  token_type: z.enum(TOKEN_TYPES).default('BLE'),
  rotating: z.boolean().default(false),
});
export type NewSession = z.output<typeof newSession>;

export const openedSession = z.object({
  session_id: z.guid(),
  token_type: z.enum(TOKEN_TYPES),
  expires_at: timestamp,
  ttl_seconds: z.int(),
  ephemeral_token: z.string().optional().describe('Unless the session is rotating. Shown once.'),
  secret: z.string().optional().describe('If the session is rotating. Shown once.'),
  step_seconds: z.int().optional(),
  server_time: timestamp.optional(),
});
export type OpenedSession = z.output<typeof openedSession>;

export const sessionQuery = pageQuery(z.guid()).extend({
  order_id: orderId,
  delivery_order_id: deliveryOrderId,
});
export type SessionQuery = z.output<typeof sessionQuery>;

export const sessionView = z
  .object({
    id: z.guid(),
    order_id: z.string(),
    customer_id: z.string(),
    status: z.enum(['open', 'completed', 'locked', 'expired']),
    rotating: z.boolean(),
    co_signed: z.boolean(),
    dp_id: z.string().nullable().describe("The order's driver, for the customer to sign"),
    proof_event_id: z.guid().nullable(),
    opened_at: timestamp,
    expires_at: timestamp,
  })
  .meta({ id: 'Session' });
export type SessionView = z.output<typeof sessionView>;

export const challengeRequest = z.object({ dp_id: handle });

export const challengeAnswer = z.object({
  challenge_nonce: z.string(),
  expires_at: timestamp,
  order_id: z.string().describe('For the driver to check and to sign'),
  delivery_order_id: z
    .guid()
    .optional()
    .describe('For the driver to check, if the session names one'),
  customer_id: z.string().describe('For the driver to sign'),
  evidence_consent: z.boolean(),
  policy: proofPolicy,
});
export type ChallengeAnswer = z.output<typeof challengeAnswer>;
