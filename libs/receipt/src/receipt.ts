import { decodeText, isRecord, parseJson, Unreadable } from '@doorstep/kernel';
import { z } from 'zod';
import { auditRecord, keyRecord, proofRecord } from './record.js';

export const MAX_RECEIPT_BYTES = 1024 * 1024;

export const receiptAnchor = z.object({
  chain_id: z.int(),
  contract: z.string(),
  tx_hash: z.string().describe('A hint, which a reorganisation of the chain can change'),
  block_number: z.int().describe('A hint, which a reorganisation of the chain can change'),
});

/** A key's record in the first checkpoint that held it, whose block shows how old the key is. */
export const keyAnchor = receiptAnchor.pick({ tx_hash: true, block_number: true }).extend({
  tlog_proof: z.string().describe('Its checkpoint may be signed by another key of the same log'),
});
export type KeyAnchor = z.output<typeof keyAnchor>;

export const receipt = z.object({
  version: z.literal(1),
  record: proofRecord,
  tlog_proof: z.string().describe('In the format of c2sp.org/tlog-proof'),
  key_registration: z.object({ record: keyRecord, tlog_proof: z.string() }),
  anchor: receiptAnchor,
  key_anchors: z
    .object({ driver: keyAnchor.optional(), customer: keyAnchor.optional() })
    .optional()
    .describe("Where each key's record first reached the contract"),
});
export type Receipt = z.output<typeof receipt>;

/** Shows that an audit entry is in the log. No driver signs one. */
export const auditReceipt = receipt
  .omit({ key_registration: true, key_anchors: true })
  .extend({ record: auditRecord });
export type AuditReceipt = z.output<typeof auditReceipt>;

/** Reads a saved receipt far enough to know that it is one. Throws `Unreadable`. */
export function readReceiptFile(bytes: Uint8Array): Record<string, unknown> {
  if (bytes.length > MAX_RECEIPT_BYTES) throw new Unreadable('is larger than any receipt (1 MiB)');
  const document = parseJson(decodeText(bytes));
  if (isRecord(document) && document.status === 'pending') {
    throw new Unreadable('was saved before the proof was anchored; fetch the receipt again');
  }
  if (!isRecord(document) || !('record' in document || 'tlog_proof' in document)) {
    throw new Unreadable('is not a Doorstep receipt: it has no record and no tlog_proof');
  }
  if (typeof document.version === 'number' && document.version > 1) {
    throw new Unreadable(`is of version ${document.version}; check it with a newer Doorstep`);
  }
  return document;
}
