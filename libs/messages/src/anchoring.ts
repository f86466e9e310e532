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

const treeHead = z.object({ size: z.int(), root: z.base64() });

export const batchSealed = defineEvent({
  type: 'log.batch_sealed',
  topic: TOPICS.journal,
  summary:
    'The entries that a checkpoint adds, published before it goes to the chain. The log can be ' +
    'rebuilt from these. A large batch comes in parts.',
  payload: z.object({
    verifier_key: z.string(),
    previous: treeHead,
    checkpoint: treeHead,
    first_index: z.int(),
    hashes: z.base64().describe('32 bytes for each entry, in order'),
    tenants: z.base64().describe("16 bytes for each entry: its tenant's id"),
  }),
  key: () => 'log',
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
    /** One for each key that was asked about, null while it is pending. 0.1.0 sends none. */
    key_anchors: z
      .array(
        z.object({ tlog_proof: z.string(), tx_hash: z.string(), block_number: z.int() }).nullable(),
      )
      .optional(),
  }),
]);
export type Inclusion = z.output<typeof inclusion>;
