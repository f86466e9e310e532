import { describeFields, isRecord, messageOf, parseFields } from '@doorstep/kernel';
import {
  hashLeaf,
  type NoteVerifier,
  openCheckpoint,
  parseTlogProof,
  type TreeHead,
  verifyInclusion,
} from '@doorstep/merkle';
import { verifyMessage } from './device-key.js';
import { type ProofMessage, readProofMessage } from './proof.js';
import { type Receipt, receipt as receiptSchema } from './receipt.js';
import { hashRecord, type ProofRecord } from './record.js';

export type CheckName =
  | 'format'
  | 'driver_signature'
  | 'signed_facts'
  | 'checkpoint_signature'
  | 'log_inclusion'
  | 'key_registration'
  | 'chain';

export interface Check {
  readonly name: CheckName;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly detail: string;
}

export interface Verdict {
  readonly valid: boolean;
  readonly chain_checked: boolean;
  readonly checks: readonly Check[];
  /** Fields of the record that the driver's signature covers. Empty unless `valid`. */
  readonly signed_by_driver: Readonly<Record<string, unknown>>;
  /** Fields that cannot have changed since they were logged, but rest on the operator's word. */
  readonly asserted_by_operator: Readonly<Record<string, unknown>>;
}

/** The registry contract that the caller trusts. */
export interface Witness {
  readonly chainId: number;
  readonly contract: string;
  /** The size under which the contract accepted `root` as a checkpoint, or 0. */
  checkpointSize(root: Uint8Array): Promise<bigint>;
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
export async function verifyReceipt(
  document: unknown,
  trust: { logKey: NoteVerifier; witness?: Witness },
): Promise<Verdict> {
  const parsed = parseFields(receiptSchema, document);
  if (parsed.errors) {
    return verdict([{ name: 'format', status: 'failed', detail: describeFields(parsed.errors) }]);
  }
  const { record, tlog_proof: proof, key_registration: registration, anchor } = parsed.value;
  // The hashes are taken from the document itself: parsing could drop a field that was added.
  const original = (...path: string[]): unknown =>
    path.reduce((value, key) => (isRecord(value) ? value[key] : undefined), document);
  const trees: TreeHead[] = [];

  const signed = attempt('checkpoint_signature', () => {
    const tree = openCheckpoint(parseTlogProof(proof).checkpoint, trust.logKey);
    return `${trust.logKey.name} signed the checkpoint of size ${tree.size}`;
  });
  const checks: Check[] = [
    { name: 'format', status: 'passed', detail: 'a receipt of version 1' },
    attempt('driver_signature', () => checkSignature(record)),
    attempt('signed_facts', () => checkSignedFacts(record)),
    signed,
    signed.status === 'failed'
      ? skipped('log_inclusion', 'there is no trusted checkpoint to check against')
      : attempt('log_inclusion', () => {
          const { index, tree } = locate(original('record'), proof, trust.logKey);
          trees.push(tree);
          return `the record is entry ${index} of the log`;
        }),
    attempt('key_registration', () => {
      checkSameKey(parsed.value);
      const logged = original('key_registration', 'record');
      const { index, tree } = locate(logged, registration.tlog_proof, trust.logKey);
      trees.push(tree);
      return `the driver's key is entry ${index} of the log`;
    }),
  ];

  if (!trust.witness) checks.push(skipped('chain', 'the chain was not checked'));
  else if (trees.length < 2) checks.push(skipped('chain', 'the log does not hold this receipt'));
  else checks.push(await checkChain(trees, anchor, trust.witness));
  return verdict(checks, record);
}

function attempt(name: CheckName, check: () => string): Check {
  try {
    return { name, status: 'passed', detail: check() };
  } catch (error) {
    return { name, status: 'failed', detail: messageOf(error) };
  }
}

function skipped(name: CheckName, detail: string): Check {
  return { name, status: 'skipped', detail };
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

function locate(
  record: unknown,
  tlogProof: string,
  logKey: NoteVerifier,
): { index: bigint; tree: TreeHead } {
  const { index, siblings, checkpoint } = parseTlogProof(tlogProof);
  const tree = openCheckpoint(checkpoint, logKey);
  if (!verifyInclusion({ index, hash: hashLeaf(hashRecord(record)) }, tree, siblings)) {
    throw new Error(`the record is not entry ${index} of the log: it or its proof was altered`);
  }
  return { index, tree };
}

async function checkChain(
  trees: readonly TreeHead[],
  anchor: Receipt['anchor'],
  witness: Witness,
): Promise<Check> {
  const where = `contract ${witness.contract} on chain ${witness.chainId}`;
  const failed = (detail: string): Check => ({ name: 'chain', status: 'failed', detail });
  const sameContract = anchor.contract.toLowerCase() === witness.contract.toLowerCase();
  if (anchor.chain_id !== witness.chainId || !sameContract) {
    return failed(`the receipt names another anchor than ${where}`);
  }
  for (const { root, size } of trees) {
    if ((await witness.checkpointSize(root)) !== size) {
      return failed(`${where} has not accepted the checkpoint of size ${size}`);
    }
  }
  return { name: 'chain', status: 'passed', detail: `${where} holds the checkpoint` };
}

function verdict(checks: readonly Check[], record?: ProofRecord): Verdict {
  const valid = checks.every((check) => check.status !== 'failed');
  const facts = valid && record ? Object.entries(record) : [];
  const claims = valid && record ? claimsOf(record) : {};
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
