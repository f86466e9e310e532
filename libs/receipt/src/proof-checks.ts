// What a proof's record must show by itself. Each check returns what it found, or throws.
import { messageOf } from '@doorstep/kernel';
import { faultOfCoSignature } from './co-signature.js';
import { verifyMessage } from './device-key.js';
import { readEvidenceAddress } from './evidence.js';
import { type ProofMessage, readProofMessage } from './proof.js';
import type { Receipt } from './receipt.js';
import { canonicalJson, type ProofRecord } from './record.js';

const SIGNABLE = [
  'session_id',
  'order_id',
  'customer_id',
  'dp_id',
  'challenge_nonce',
  'ephemeral_token_hash',
  'evidence_hashes',
  'timestamp',
  'ranging',
] as const;

export function checkSignature(record: ProofRecord): string {
  const key = { curve: record.dp_curve, publicKey: record.dp_public_key };
  if (!verifyMessage(record.signed_message, record.dp_signature, key)) {
    throw new Error("the signature does not match the message and the driver's key");
  }
  return `the driver's ${key.curve} key signed the message`;
}

export function claimsOf(record: ProofRecord): ProofMessage {
  try {
    return readProofMessage(record.signed_message);
  } catch (error) {
    throw new Error(`the signed message ${messageOf(error)}`, { cause: error });
  }
}

export function checkSignedFacts(record: ProofRecord): string {
  const claims = claimsOf(record);
  const differing = SIGNABLE.filter(
    (field) => field in claims && canonicalJson([claims[field]]) !== canonicalJson([record[field]]),
  );
  if (differing.length > 0) throw new Error(`the driver signed another ${differing.join(', ')}`);
  const { ranging, evidence } = record.assurance;
  if ((ranging && !claims.ranging) || (evidence && !claims.evidence_hashes?.length)) {
    throw new Error('the record claims a safeguard that the driver did not sign');
  }
  return 'the record agrees with the signed message';
}

export function checkCoSignature(record: ProofRecord): string {
  const signed = record.customer_signature;
  if (!signed || signed.kind !== record.assurance.customer_signature) {
    throw new Error("the record does not hold the customer's signature that it claims");
  }
  const fault = faultOfCoSignature(signed, record);
  if (fault) throw new Error(fault);
  const key = signed.key_record;
  const isOwnRecord =
    !key ||
    (key.tenant_id === record.tenant_id &&
      key.customer_id === record.customer_id &&
      key.kind === signed.kind &&
      key.curve === signed.curve &&
      key.public_key === signed.public_key &&
      key.rp_id === signed.rp_id &&
      key.registered_at === signed.key_registered_at);
  if (!isOwnRecord) throw new Error("the key's record is of another customer, key or tenant");
  const by = signed.kind === 'passkey' ? `a passkey for ${signed.rp_id}` : 'a device key';
  return `${by}, ending in ${signed.public_key.slice(-16)}, signed for this session and driver`;
}

export function checkSameKey({ record, key_registration: { record: key } }: Receipt): void {
  const same =
    key.tenant_id === record.tenant_id &&
    key.dp_id === record.dp_id &&
    key.curve === record.dp_curve &&
    key.public_key === record.dp_public_key;
  if (!same) throw new Error('the registration is of another driver, key or tenant');
}

export interface EvidenceFile {
  readonly name: string;
  /** As `hashEvidence` gives it. */
  readonly hash: string;
}

export function checkEvidence(record: ProofRecord, { name, hash }: EvidenceFile): string {
  const isAmong = (addresses: readonly string[] = []): boolean =>
    addresses.some((address) => readEvidenceAddress(address) === hash);
  if (!isAmong(record.evidence_hashes)) throw new Error(`${name} is not evidence of this receipt`);
  return isAmong(claimsOf(record).evidence_hashes)
    ? `the driver signed for ${name}`
    : `${name} is in the record, but the driver did not sign for it`;
}
