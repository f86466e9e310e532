import { describeFields, isRecord, messageOf, parseFields } from '@doorstep/kernel';
import { attempt, type Check } from './checks.js';
import { verifyMessage } from './device-key.js';
import { LogChecks, type Trust } from './log-checks.js';
import { type ProofMessage, readProofMessage } from './proof.js';
import { auditReceipt, type Receipt, receipt as receiptSchema } from './receipt.js';
import type { ProofRecord } from './record.js';

export interface Verdict {
  readonly valid: boolean;
  readonly chain_checked: boolean;
  readonly checks: readonly Check[];
  /** Fields of the record that the driver's signature covers. Empty unless `valid`. */
  readonly signed_by_driver: Readonly<Record<string, unknown>>;
  /** Fields that cannot have changed since they were logged, but rest on the operator's word. */
  readonly asserted_by_operator: Readonly<Record<string, unknown>>;
}

const SIGNABLE = [
  'session_id',
  'order_id',
  'customer_id',
  'dp_id',
  'challenge_nonce',
  'ephemeral_token_hash',
  'evidence_hashes',
  'timestamp',
] as const;

/** What makes a record checkable, rather than what it says about the delivery. */
const MECHANICS = ['signed_message', 'dp_signature', 'salt'];

/**
 * Checks a receipt against what the caller trusts; nothing in the receipt picks a key or contract.
 * Rejects only when the witness cannot be reached.
 */
export async function verifyReceipt(document: unknown, trust: Trust): Promise<Verdict> {
  // The hashes are taken from the document itself: parsing could drop a field that was added.
  const original = (...path: string[]): unknown =>
    path.reduce((value, key) => (isRecord(value) ? value[key] : undefined), document);
  const isAudit = original('record', 'record_type') === 'audit_entry';
  const parsed = isAudit
    ? parseFields(auditReceipt, document)
    : parseFields(receiptSchema, document);
  if (parsed.errors) {
    return verdict([{ name: 'format', status: 'failed', detail: describeFields(parsed.errors) }]);
  }
  const receipt = parsed.value;
  const log = new LogChecks(trust);
  const kind = isAudit ? "an audit entry's receipt" : 'a receipt';
  const format: Check = { name: 'format', status: 'passed', detail: `${kind} of version 1` };
  const logged = log.ofRecord(original('record'), receipt.tlog_proof);
  if (!('key_registration' in receipt)) {
    return verdict([format, ...logged, await log.ofChain(receipt.anchor)], receipt.record);
  }

  const { record, key_registration: registration } = receipt;
  const checks = [
    format,
    attempt('driver_signature', () => checkSignature(record)),
    attempt('signed_facts', () => checkSignedFacts(record)),
    ...logged,
    attempt('key_registration', () => {
      const index = log.locate(original('key_registration', 'record'), registration.tlog_proof);
      checkSameKey(receipt);
      return `the driver's key is entry ${index} of the log`;
    }),
    await log.ofChain(receipt.anchor),
  ];
  return verdict(checks, record, () => claimsOf(record));
}

function checkSignature(record: ProofRecord): string {
  const key = { curve: record.dp_curve, publicKey: record.dp_public_key };
  if (!verifyMessage(record.signed_message, record.dp_signature, key)) {
    throw new Error("the signature does not match the message and the driver's key");
  }
  return `the driver's ${key.curve} key signed the message`;
}

function claimsOf(record: ProofRecord): ProofMessage {
  try {
    return readProofMessage(record.signed_message);
  } catch (error) {
    throw new Error(`the signed message ${messageOf(error)}`, { cause: error });
  }
}

function checkSignedFacts(record: ProofRecord): string {
  const claims = claimsOf(record);
  const differing = SIGNABLE.filter(
    (field) => field in claims && JSON.stringify(claims[field]) !== JSON.stringify(record[field]),
  );
  if (differing.length > 0) throw new Error(`the driver signed another ${differing.join(', ')}`);
  return 'the record agrees with the signed message';
}

function checkSameKey({ record, key_registration: { record: key } }: Receipt): void {
  const same =
    key.tenant_id === record.tenant_id &&
    key.dp_id === record.dp_id &&
    key.curve === record.dp_curve &&
    key.public_key === record.dp_public_key;
  if (!same) throw new Error('the registration is of another driver, key or tenant');
}

function verdict(
  checks: readonly Check[],
  record: object = {},
  signed = (): object => ({}),
): Verdict {
  const valid = checks.every((check) => check.status !== 'failed');
  const facts = valid ? Object.entries(record) : [];
  const claims = valid ? signed() : {};
  const isSigned = (field: string): boolean => Object.hasOwn(claims, field);
  return {
    valid,
    chain_checked: checks.some(({ name, status }) => name === 'chain' && status !== 'skipped'),
    checks,
    signed_by_driver: Object.fromEntries(facts.filter(([field]) => isSigned(field))),
    asserted_by_operator: Object.fromEntries(
      facts.filter(([field]) => !isSigned(field) && !MECHANICS.includes(field)),
    ),
  };
}
