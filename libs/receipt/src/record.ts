// The records whose hashes go into the log. Later versions may add fields; none is ever dropped.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import canonicalize from 'canonicalize';
import { z } from 'zod';
import { coSignature } from './co-signature.js';
import { CURVES } from './device-key.js';
import { ranging } from './proof.js';

const salt = z.string().optional().describe("Random, so that the record's hash cannot be guessed");

export const proofRecord = z.looseObject({
  event_id: z.string(),
  tenant_id: z.string(),
  session_id: z.string(),
  order_id: z.string(),
  customer_id: z.string(),
  dp_id: z.string(),
  dp_public_key: z.string(),
  dp_curve: z.enum(CURVES),
  signed_message: z.string(),
  dp_signature: z.string(),
  ephemeral_token_hash: z.string(),
  challenge_nonce: z.string(),
  evidence_hashes: z.array(z.string()),
  assurance: z.looseObject({
    channel: z.string(),
    token: z.string(),
    challenge: z.string(),
    activated_by: z.string(),
    customer_signature: z.string().optional(),
    ranging: z.string().optional(),
    evidence: z.string().optional(),
  }),
  customer_signature: coSignature.optional(),
  ranging: ranging.optional().describe('As the device reported it'),
  timestamp: z.string().describe('The time that the driver signed'),
  backend_received_at: z.string(),
  salt,
});
export type ProofRecord = z.output<typeof proofRecord>;

export const keyRecord = z.looseObject({
  record_type: z.literal('key_registration'),
  tenant_id: z.string(),
  dp_id: z.string(),
  public_key: z.string(),
  curve: z.enum(CURVES),
  registered_at: z.string(),
  salt,
});
export type KeyRecord = z.output<typeof keyRecord>;

export const auditRecord = z.looseObject({
  record_type: z.literal('audit_entry'),
  id: z.string().describe("The event's id"),
  tenant_id: z.string(),
  event_type: z.string(),
  rule: z.string().describe("The rule that decided, or the event's type if only one can"),
  source: z.string().describe('The context that made the change'),
  actor: z.object({ role: z.string(), id: z.string() }),
  occurred_at: z.string(),
  correlation_id: z.string(),
  subjects: z.record(z.string(), z.string()).describe('The ids of what changed'),
  details: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  salt,
});
export type AuditRecord = z.output<typeof auditRecord>;

/** The two records that a receipt proves. */
export const proofRecords = z.object({
  record: proofRecord,
  key_record: keyRecord,
  /** The record of the customer's key is still stored, so it is sure to reach the log. */
  awaits_customer_key: z.boolean().optional(),
});
export type ProofRecords = z.output<typeof proofRecords>;

/** The RFC 8785 form. Throws on what it cannot hold, such as half of a surrogate pair. */
export function canonicalJson(value: unknown): string {
  const json = canonicalize(value);
  if (json === undefined) throw new TypeError('The value has no JSON form');
  return json;
}

/** A record's entry in the log. */
export function hashRecord(record: unknown): Uint8Array {
  return hashCanonicalJson(canonicalJson(record));
}

function hashCanonicalJson(json: string): Uint8Array {
  return sha256(utf8ToBytes(json));
}

export function hexHashOfRecord(record: unknown): string {
  return bytesToHex(hashRecord(record));
}

/** For a record that is at hand in its RFC 8785 form, as it is stored. */
export function hexHashOfStoredRecord(json: string): string {
  return bytesToHex(hashCanonicalJson(json));
}
