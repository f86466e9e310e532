import { describeFields, isRecord, parseFields } from '@doorstep/kernel';
import { ageOf, type KeyAge, readChainTimes } from './chain-times.js';
import { attempt, type Check } from './checks.js';
import { checkKeyAnchor, LogChecks, type Trust } from './log-checks.js';
import {
  checkCoSignature,
  checkEvidence,
  checkSameKey,
  checkSignature,
  checkSignedFacts,
  claimsOf,
  type EvidenceFile,
} from './proof-checks.js';
import {
  type AuditReceipt,
  auditReceipt,
  type Receipt,
  receipt as receiptSchema,
} from './receipt.js';
import { type Warning, warningsOfAuditEntry, warningsOfProof } from './warnings.js';

export interface Verdict {
  readonly valid: boolean;
  readonly chain_checked: boolean;
  /** The time of the block that holds the checkpoint. Null without a chain, or unless `valid`. */
  readonly existed_by: string | null;
  /** Since when each key that signed has been on the chain. Empty unless `valid`. */
  readonly keys: { readonly driver?: KeyAge; readonly customer?: KeyAge };
  /** What a careful reader should know of a valid receipt. They never change `valid`. */
  readonly warnings: readonly Warning[];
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
 * Rejects only when the witness cannot say whether it holds the checkpoint.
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
    return invalid([{ name: 'format', status: 'failed', detail: describeFields(parsed.errors) }]);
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
      receipt,
      trust,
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
      const driverKey = original('key_registration', 'record');
      const index = log.locate(driverKey, registration.tlog_proof);
      checkSameKey(receipt);
      const { driver, customer } = receipt.key_anchors ?? {};
      if (driver) checkKeyAnchor(driverKey, driver);
      if (customer)
        checkKeyAnchor(original('record', 'customer_signature', 'key_record'), customer);
      return `the driver's key is entry ${index} of the log`;
    }),
    await log.ofChain(receipt.anchor),
  ];
  return verdict(checks, receipt, trust);
}

function invalid(checks: readonly Check[]): Verdict {
  return {
    valid: false,
    chain_checked: checks.some(({ name, status }) => name === 'chain' && status !== 'skipped'),
    existed_by: null,
    keys: {},
    warnings: [],
    checks,
    signed_by_driver: {},
    asserted_by_operator: {},
  };
}

async function verdict(
  checks: readonly Check[],
  receipt: Receipt | AuditReceipt,
  { witness }: Trust,
): Promise<Verdict> {
  if (checks.some((check) => check.status === 'failed')) return invalid(checks);
  const times = await readChainTimes(receipt, witness);
  const [claims, warnings] =
    'key_registration' in receipt
      ? [claimsOf(receipt.record), warningsOfProof(receipt.record, times)]
      : [{}, warningsOfAuditEntry(receipt.record, times)];
  const facts = Object.entries(receipt.record);
  const isSigned = (field: string): boolean => Object.hasOwn(claims, field);
  return {
    valid: true,
    chain_checked: Boolean(witness),
    existed_by: times.record.at?.toISOString() ?? null,
    keys: {
      ...(times.driver && { driver: ageOf(times.driver) }),
      ...(times.customer && { customer: ageOf(times.customer) }),
    },
    warnings,
    checks,
    signed_by_driver: Object.fromEntries(facts.filter(([field]) => isSigned(field))),
    asserted_by_operator: Object.fromEntries(
      facts.filter(([field]) => !isSigned(field) && !MECHANICS.includes(field)),
    ),
  };
}
