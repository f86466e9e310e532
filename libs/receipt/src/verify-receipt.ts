import { describeFields, isRecord, parseFields } from '@doorstep/kernel';
import { attempt, type Check } from './checks.js';
import { LogChecks, type Trust } from './log-checks.js';
import {
  checkCoSignature,
  checkEvidence,
  checkSameKey,
  checkSignature,
  checkSignedFacts,
  claimsOf,
  type EvidenceFile,
} from './proof-checks.js';
import { auditReceipt, receipt as receiptSchema } from './receipt.js';

export interface Verdict {
  readonly valid: boolean;
  readonly chain_checked: boolean;
  readonly checks: readonly Check[];
  /** Fields of the record that the driver's signature covers. Empty unless `valid`. */
  readonly signed_by_driver: Readonly<Record<string, unknown>>;
  /** Fields that cannot have changed since they were logged, but rest on the operator's word. */
  readonly asserted_by_operator: Readonly<Record<string, unknown>>;
}

/** What makes a record checkable, rather than what it says about the delivery. */
const MECHANICS = ['signed_message', 'dp_signature', 'customer_signature', 'salt'];

/**
 * Checks a receipt against what the caller trusts; nothing in the receipt picks a key or contract.
 * Rejects only when the witness cannot be reached.
 */
export async function verifyReceipt(
  document: unknown,
  trust: Trust,
  evidence: readonly EvidenceFile[] = [],
): Promise<Verdict> {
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
    const strays = evidence.map(({ name }): Check => ({
      name: 'evidence',
      status: 'failed',
      detail: `an audit entry has no evidence such as ${name}`,
    }));
    return verdict(
      [format, ...strays, ...logged, await log.ofChain(receipt.anchor)],
      receipt.record,
    );
  }

  const { record, key_registration: registration } = receipt;
  const isCoSigned = record.customer_signature ?? record.assurance.customer_signature;
  const checks = [
    format,
    attempt('driver_signature', () => checkSignature(record)),
    attempt('signed_facts', () => checkSignedFacts(record)),
    ...(isCoSigned ? [attempt('customer_signature', () => checkCoSignature(record))] : []),
    ...evidence.map((file) => attempt('evidence', () => checkEvidence(record, file))),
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
