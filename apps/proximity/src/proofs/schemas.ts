import { handle, text, timestamp, Unreadable } from '@doorstep/kernel';
import { evidenceHashes, MAX_BLOB_LENGTH, readSignedBlob } from '@doorstep/receipt';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { orderId } from '../sessions/schemas.js';

export const proofSubmission = z.object({
  session_id: text(100),
  dp_id: handle,
  signed_blob: z
    .string()
    .max(MAX_BLOB_LENGTH)
    .describe('Base64 of the JSON `{message, signature}`')
    .transform((blob, context) => {
      try {
        return readSignedBlob(blob);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    }),
  evidence_hashes: evidenceHashes.nullish(),
});
export type ProofSubmission = z.output<typeof proofSubmission>;

export const proofAnswer = z.object({
  status: z.literal('verified'),
  event_id: z.guid(),
  txHash: z.string().nullable().describe('Null: a proof is anchored after it is acknowledged'),
});
export type ProofAnswer = z.output<typeof proofAnswer>;

export const proofQuery = pageQuery(z.guid()).extend({
  order_id: orderId.optional(),
  session_id: z.guid().optional(),
  dp_id: handle.optional(),
});
export type ProofQuery = z.output<typeof proofQuery>;

export const proofSummary = z.object({
  id: z.guid(),
  event_id: z.guid().describe('The same as `id`'),
  session_id: z.guid(),
  order_id: z.string(),
  dp_id: z.string(),
  signed_at: timestamp,
  received_at: timestamp,
  offline: z.boolean(),
});
export type ProofSummary = z.output<typeof proofSummary>;
