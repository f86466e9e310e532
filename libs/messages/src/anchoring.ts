import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.anchoring;

export const checkpointAnchored = defineEvent({
  type: 'log.checkpoint_anchored',
  topic,
  summary: 'A checkpoint has its confirmations. Sent again if a reorganisation makes it move.',
  payload: z.object({
    origin: z.string(),
    size: z.int(),
    checkpoint: z.string().describe('The signed note'),
    tx_hash: z.string(),
    block_number: z.int(),
  }),
  key: (payload) => payload.origin,
});

/** No event, but Anchoring's answer when the gateway asks where some hashes are in the log. */
export const inclusion = z.discriminatedUnion('status', [
  z.object({ status: z.literal('pending') }),
  z.object({
    status: z.literal('anchored'),
    tlog_proofs: z.array(z.string()),
    anchored_at: z.string(),
    anchor: z.object({
      chain_id: z.int(),
      contract: z.string(),
      tx_hash: z.string(),
      block_number: z.int(),
    }),
  }),
]);
export type Inclusion = z.output<typeof inclusion>;
