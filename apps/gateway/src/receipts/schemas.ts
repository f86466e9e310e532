import { z } from 'zod';

export const proofStatus = z.object({
  event_id: z.guid(),
  session_id: z.guid(),
  order_id: z.string(),
  dp_id: z.string(),
  timestamp: z.string().describe('The time that the driver signed'),
  status: z.enum(['pending', 'anchored']),
  anchor_hash: z.string().describe("The record's hash, which is its entry in the log"),
  tx_hash: z.string().nullable(),
  anchored_at: z.string().nullable(),
  blockchain_verified: z.boolean().describe('The chain held its checkpoint when last read'),
});
export type ProofStatus = z.output<typeof proofStatus>;
