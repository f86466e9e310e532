import { handle, text, timestamp } from '@doorstep/kernel';
import { proofPolicy } from '@doorstep/messages';
import { CURVES } from '@doorstep/receipt';
import { z } from 'zod';

export const publicKey = z
  .string()
  .regex(
    /^(0x)?([0-9a-fA-F]{66}|[0-9a-fA-F]{130})$/,
    'must be a SEC1 point of 66 or 130 hex digits',
  )
  .transform((hex) => hex.replace('0x', '').toLowerCase());

const newKey = z.object({
  public_key: publicKey,
  curve: z.enum(CURVES).default('secp256k1'),
  name: text(100).nullish(),
});

export const keyRegistration = newKey.extend({ dp_id: handle });
export type KeyRegistration = z.output<typeof keyRegistration>;

export const registered = z.object({ status: z.literal('registered'), dp_id: z.string() });
export type Registered = z.output<typeof registered>;

export const keyRotation = newKey.extend({
  signature: z
    .string()
    .max(128)
    .nullish()
    .describe("From a driver: the old key's, over `doorstep.rotate:DP_ID:PUBLIC_KEY`"),
});
export type KeyRotation = z.output<typeof keyRotation>;

export const withReason = z.object({ reason: text(500) });

export const keyringView = z
  .object({
    id: z.string().describe('The `dp_id`'),
    blocked: z.object({ reason: z.string(), at: timestamp }).nullable(),
    keys: z.array(
      z.object({
        id: z.guid(),
        public_key: z.string(),
        curve: z.string(),
        status: z.enum(['active', 'rotated', 'revoked']),
        registered_at: timestamp,
        ended_at: timestamp.nullable(),
        end_reason: z.string().nullable(),
      }),
    ),
  })
  .meta({ id: 'DriverKeys' });
export type KeyringView = z.output<typeof keyringView>;

export const nonceRequest = z.object({
  order_ids: z.array(text(128)).min(1).max(100),
  per_order: z.int().min(1).max(5).default(2),
});
export type NonceRequest = z.output<typeof nonceRequest>;

export const offlineKit = z.object({
  server_time: timestamp.describe("Correct the device's clock by this: a code is good for seconds"),
  last_counter: z.int().describe('The highest that this key has signed in a proof'),
  expires_at: timestamp.describe('Sign before then'),
  submit_within_seconds: z.int(),
  orders: z.array(
    z.object({
      order_id: z.string(),
      nonces: z.array(z.string()),
      evidence_consent: z.boolean(),
      policy: proofPolicy,
    }),
  ),
  refused_order_ids: z.array(z.string()).describe("Open orders that are another driver's"),
});
export type OfflineKit = z.output<typeof offlineKit>;
