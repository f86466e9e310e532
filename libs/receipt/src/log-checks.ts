// What the log and the chain say about a record, whatever kind it is.
import {
  hashLeaf,
  type NoteVerifier,
  openCheckpoint,
  parseTlogProof,
  type TlogProof,
  type TreeHead,
  unverifiedTreeHead,
  verifyInclusion,
} from '@doorstep/merkle';
import { attempt, type Check, skipped } from './checks.js';
import type { KeyAnchor, Receipt } from './receipt.js';
import { hashRecord } from './record.js';

/** The registry contract that the caller trusts. */
export interface Witness {
  readonly chainId: number;
  readonly contract: string;
  /** The size under which the contract accepted `root` as a checkpoint, or 0. */
  checkpointSize(root: Uint8Array): Promise<bigint>;
  /** The time of the block in which it did so. The hints come from the receipt, and may be wrong. */
  acceptedAt?(
    root: Uint8Array,
    hints: { txHash: string; blockNumber: number },
  ): Promise<Date | null>;
}

export interface Trust {
  readonly logKey: NoteVerifier;
  readonly witness?: Witness | undefined;
}

function requireInclusion(record: unknown, { index, siblings }: TlogProof, tree: TreeHead): void {
  if (!verifyInclusion({ index, hash: hashLeaf(hashRecord(record)) }, tree, siblings)) {
    throw new Error(`the record is not entry ${index} of the log: it or its proof was altered`);
  }
}

/**
 * A key may have been logged under an earlier log key, which the caller does not know. So this
 * checks no signature, and the checkpoint counts only if the trusted contract has accepted it.
 */
export function checkKeyAnchor(record: unknown, { tlog_proof }: KeyAnchor): void {
  if (record === undefined) throw new Error('the receipt has an anchor for a key that it lacks');
  const proof = parseTlogProof(tlog_proof);
  requireInclusion(record, proof, unverifiedTreeHead(proof.checkpoint));
}

/** Checks records against the log, and then every checkpoint that they rest on against the chain. */
export class LogChecks {
  private readonly trees: TreeHead[] = [];
  private isWhole = true;

  constructor(private readonly trust: Trust) {}

  ofRecord(record: unknown, tlogProof: string): Check[] {
    const { logKey } = this.trust;
    const signed = attempt('checkpoint_signature', () => {
      const tree = openCheckpoint(parseTlogProof(tlogProof).checkpoint, logKey);
      return `${logKey.name} signed the checkpoint of size ${tree.size}`;
    });
    if (signed.status === 'passed') {
      const locate = (): string =>
        `the record is entry ${this.locate(record, tlogProof)} of the log`;
      return [signed, attempt('log_inclusion', locate)];
    }
    this.isWhole = false;
    return [signed, skipped('log_inclusion', 'there is no trusted checkpoint to check against')];
  }

  /** The record's index. Throws unless the log holds it. */
  locate(record: unknown, tlogProof: string): bigint {
    try {
      const proof = parseTlogProof(tlogProof);
      const tree = openCheckpoint(proof.checkpoint, this.trust.logKey);
      requireInclusion(record, proof, tree);
      this.trees.push(tree);
      return proof.index;
    } catch (error) {
      this.isWhole = false;
      throw error;
    }
  }

  async ofChain(anchor: Receipt['anchor']): Promise<Check> {
    const { witness } = this.trust;
    if (!witness) return skipped('chain', 'the chain was not checked');
    if (!this.isWhole) return skipped('chain', 'the log does not hold this receipt');
    const where = `contract ${witness.contract} on chain ${witness.chainId}`;
    const failed = (detail: string): Check => ({ name: 'chain', status: 'failed', detail });
    const sameContract = anchor.contract.toLowerCase() === witness.contract.toLowerCase();
    if (anchor.chain_id !== witness.chainId || !sameContract) {
      return failed(
        `the receipt names another anchor than ${where}: it names ${anchor.contract} on chain ` +
          `${anchor.chain_id}. Check which contract you trust`,
      );
    }
    for (const { root, size } of this.trees) {
      if ((await witness.checkpointSize(root)) !== size) {
        return failed(`${where} has not accepted the checkpoint of size ${size}`);
      }
    }
    return { name: 'chain', status: 'passed', detail: `${where} holds the checkpoint` };
  }
}
