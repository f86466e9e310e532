import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.proximity;

export const recordHash = z
  .string()
  .regex(/^[0-9a-f]{64}$/)
  .describe("SHA-256 of the record's RFC 8785 form: its entry in the log");

export const driverKeyRegistered = defineEvent({
  type: 'driver_key.registered',
  topic,
  summary: "A driver's device key was registered.",
  payload: z.object({
    dp_id: z.string(),
    public_key: z.string(),
    curve: z.string(),
    record_hash: recordHash,
  }),
  key: (payload) => payload.dp_id,
});

export const sessionOpened = defineEvent({
  type: 'session.opened',
  topic,
  summary: 'A doorstep session was opened. Its token is never published.',
  payload: z.object({
    session_id: z.guid(),
    order_id: z.string(),
    customer_id: z.string(),
    token_type: z.string(),
    rotating: z.boolean(),
    expires_at: timestamp,
  }),
  key: (payload) => payload.session_id,
});

export const challengeIssued = defineEvent({
  type: 'session.challenge_issued',
  topic,
  summary: 'A driver drew a nonce for a session.',
  payload: z.object({ session_id: z.guid(), dp_id: z.string(), expires_at: timestamp }),
  key: (payload) => payload.session_id,
});

export const proofVerified = defineEvent({
  type: 'proof.verified',
  topic,
  summary: "A driver's proof was accepted, which completes its session.",
  payload: z.object({
    proof_event_id: z.guid().describe("The `event_id` in the proof's routes and receipt"),
    session_id: z.guid(),
    order_id: z.string(),
    delivery_order_id: z.guid().optional().describe('If its session is known to be for that one'),
    customer_id: z.string(),
    dp_id: z.string(),
    signed_at: timestamp,
    received_at: timestamp,
    offline: z.boolean().default(false).describe('It was signed with no signal, and sent later'),
    record_hash: recordHash,
  }),
  key: (payload) => payload.session_id,
});

export const driverKeyEnded = defineEvent({
  type: 'driver_key.ended',
  topic,
  summary: 'A device key was replaced or revoked. Receipts that it signed before stay valid.',
  payload: z.object({
    dp_id: z.string(),
    driver_key_id: z.guid(),
    public_key: z.string().regex(/^[0-9a-f]+$/),
    cause: z.enum(['rotated', 'revoked']),
  }),
  key: (payload) => payload.dp_id,
});

const aboutDriver = {
  topic,
  payload: z.object({ dp_id: z.string() }),
  key: (payload: { dp_id: string }): string => payload.dp_id,
};

export const driverBlocked = defineEvent({
  ...aboutDriver,
  type: 'driver.blocked',
  summary: 'A driver may make no proof until they are unblocked.',
});

export const driverUnblocked = defineEvent({
  ...aboutDriver,
  type: 'driver.unblocked',
  summary: 'A driver may make proofs again.',
});

export const offlineNoncesIssued = defineEvent({
  type: 'driver_key.offline_nonces_issued',
  topic,
  summary: 'A driver drew nonces to sign with where there is no signal.',
  payload: z.object({
    dp_id: z.string(),
    order_id: z.string(),
    count: z.int(),
    expires_at: timestamp,
  }),
  key: (payload) => payload.dp_id,
});

const aboutSession = z.object({ session_id: z.guid(), order_id: z.string(), dp_id: z.string() });

export const sessionCoSigned = defineEvent({
  type: 'session.co_signed',
  topic,
  summary: 'The customer signed for a session and its driver.',
  payload: aboutSession.extend({
    customer_key_id: z.guid(),
    kind: z.enum(['device_key', 'passkey']),
  }),
  key: (payload) => payload.session_id,
});

export const sessionLocked = defineEvent({
  type: 'session.locked',
  topic,
  summary: 'A session took too many wrong codes, and can yield no proof.',
  payload: aboutSession,
  key: (payload) => payload.session_id,
});

export const customerKeyChanged = defineEvent({
  type: 'customer_key.changed',
  topic,
  summary:
    "A customer's key for co-signing was added or removed. Adding it puts its record in the log.",
  payload: z.object({
    customer_key_id: z.guid(),
    customer_id: z.string(),
    change: z.enum(['registered', 'removed']),
    record_hash: recordHash.optional(),
  }),
  key: (payload) => payload.customer_key_id,
});

export const proofPolicy = z.object({
  token: z
    .enum(['static', 'typed', 'rotating'])
    .default('static')
    .describe('The weakest code that counts'),
  online_only: z.boolean().default(false).describe('Refuses proofs that were signed offline'),
  opened_by_customer: z
    .boolean()
    .default(false)
    .describe("Only the customer's link opens the session"),
  customer_signature: z
    .enum(['none', 'device_key', 'passkey'])
    .default('none')
    .describe('The weakest that counts'),
  requires_ranging: z.boolean().default(false),
  max_distance_metres: z
    .number()
    .positive()
    .max(10_000)
    .nullable()
    .default(null)
    .describe('For any reading that a proof has'),
  requires_evidence: z
    .boolean()
    .default(false)
    .describe("The driver must sign a photo's or signature's hash"),
});

export const proofPolicySet = defineEvent({
  type: 'proof_policy.set',
  topic,
  summary: 'The least that a proof must show changed, for the tenant or for one order.',
  payload: proofPolicy.extend({
    order_id: z.string().nullable(),
    delivery_order_id: z.guid().optional().describe('If it is for that one alone'),
  }),
  key: (payload) => payload.order_id ?? 'tenant',
});

export const evidenceConsentSet = defineEvent({
  type: 'evidence.consent_set',
  topic,
  summary: 'The customer allowed photos and signatures for an order, or took that back.',
  payload: z.object({ order_id: z.string(), granted: z.boolean() }),
  key: (payload) => payload.order_id,
});

export const evidenceStored = defineEvent({
  type: 'evidence.stored',
  topic,
  summary: 'A photo or signature was uploaded.',
  payload: z.object({ order_id: z.string(), hash: z.string().regex(/^sha256:/), size: z.int() }),
  key: (payload) => payload.order_id,
});

export const ANOMALIES = [
  'quick_succession',
  'impossible_travel',
  'far_from_destination',
  'clock_skew',
  'reused_evidence',
  'earlier_driver',
] as const;

const aboutFlag = z.object({
  flag_id: z.guid(),
  proof_event_id: z.guid(),
  order_id: z.string(),
  dp_id: z.string(),
  rule: z.enum(ANOMALIES),
});

export const proofFlagged = defineEvent({
  type: 'proof.flagged',
  topic,
  summary: 'A proof looks odd, and waits for review. It stays valid.',
  payload: aboutFlag,
  key: (payload) => payload.flag_id,
});

export const proofFlagReviewed = defineEvent({
  type: 'proof.flag_reviewed',
  topic,
  summary: 'An operator judged a flag.',
  payload: aboutFlag.extend({ status: z.enum(['confirmed', 'dismissed']) }),
  key: (payload) => payload.flag_id,
});

export const DISPUTE_OUTCOMES = ['upheld', 'rejected', 'settled', 'withdrawn'] as const;

const aboutDispute = z.object({ dispute_id: z.guid(), order_id: z.string() });
const byDispute = (payload: { dispute_id: string }): string => payload.dispute_id;

export const disputeOpened = defineEvent({
  type: 'dispute.opened',
  topic,
  summary: 'Someone disputes a delivery. What they wrote is never published.',
  payload: aboutDispute.extend({ proof_event_id: z.guid().nullable() }),
  key: byDispute,
});

export const disputeCommented = defineEvent({
  type: 'dispute.commented',
  topic,
  summary: 'A dispute has a new comment.',
  payload: aboutDispute,
  key: byDispute,
});

export const disputeResolved = defineEvent({
  type: 'dispute.resolved',
  topic,
  summary: 'A dispute was closed.',
  payload: aboutDispute.extend({ outcome: z.enum(DISPUTE_OUTCOMES) }),
  key: byDispute,
});
