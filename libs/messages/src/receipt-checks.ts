// The private port through which Proximity asks Anchoring what became of its records. It is not in
// the catalogue of published events, and must never reach a public webhook or the audit trail.
import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { recordHash } from './proximity.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.receiptChecks;
const ids = z.array(z.guid());

export const receiptCheckRequested = defineEvent({
  type: 'receipt_check.requested',
  topic,
  summary: 'Proximity has not heard that these records are anchored.',
  payload: z.object({
    asked_at: timestamp,
    records: z.array(
      z.object({
        id: z.guid(),
        hash: recordHash,
        key_hashes: z.array(recordHash).describe("The keys' records that a proof's receipt needs"),
      }),
    ),
  }),
  key: (payload) => payload.asked_at,
});

export const receiptCheckAnswered = defineEvent({
  type: 'receipt_check.answered',
  topic,
  summary: 'What the log holds of them. A record of which Anchoring cannot be sure is left out.',
  payload: z.object({
    asked_at: timestamp.describe("The request's"),
    anchored: ids.describe('Anchored, and so are their keys'),
    pending: ids.describe('In the log, but they or their keys are not anchored yet'),
    missing: ids.describe('Not in the log'),
  }),
  key: (payload) => payload.asked_at,
});
