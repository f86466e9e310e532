import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.proximity;

const recordHash = z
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
    customer_id: z.string(),
    dp_id: z.string(),
    signed_at: timestamp,
    received_at: timestamp,
    record_hash: recordHash,
  }),
  key: (payload) => payload.session_id,
});
