// When the trusted contract took the checkpoints of a receipt that has passed its checks.
import { messageOf } from '@doorstep/kernel';
import { parseTlogProof, unverifiedTreeHead } from '@doorstep/merkle';
import type { Witness } from './log-checks.js';
import type { AuditReceipt, KeyAnchor, Receipt } from './receipt.js';

export interface KeyAge {
  /** The time of a block that holds the key's record. Null if none is shown. */
  readonly on_chain_since: string | null;
  /** The receipt shows only a later checkpoint than the key's first, so the key may be older. */
  readonly upper_bound: boolean;
}

/** A block's time, or why there is none. Without a witness there is neither. */
export interface BlockTime {
  readonly at?: Date;
  readonly problem?: string;
}

export interface KeyTime extends BlockTime {
  readonly isUpperBound?: boolean;
}

export interface ChainTimes {
  readonly record: BlockTime;
  readonly driver?: KeyTime;
  readonly customer?: KeyTime;
}

export async function readChainTimes(
  receipt: Receipt | AuditReceipt,
  witness: Witness | undefined,
): Promise<ChainTimes> {
  const timeOf = (anchor: KeyAnchor): Promise<BlockTime> => blockTimeOf(anchor, witness);
  const record = await timeOf({ ...receipt.anchor, tlog_proof: receipt.tlog_proof });
  if (!('key_registration' in receipt)) return { record };

  const { driver: ofDriver, customer: ofCustomer } = receipt.key_anchors ?? {};
  let driver: KeyTime = ofDriver ? await timeOf(ofDriver) : {};
  if (!driver.at) {
    const { tlog_proof } = receipt.key_registration;
    const bound = await timeOf({ ...receipt.anchor, tlog_proof });
    driver = { ...bound, isUpperBound: bound.at !== undefined };
  }
  if (!receipt.record.customer_signature) return { record, driver };
  const customer = ofCustomer
    ? await timeOf(ofCustomer)
    : { problem: 'the receipt has no proof that the log holds it' };
  return { record, driver, customer };
}

export function ageOf({ at, isUpperBound = false }: KeyTime): KeyAge {
  return { on_chain_since: at?.toISOString() ?? null, upper_bound: isUpperBound };
}

/** Never rejects: a node that keeps no old blocks can still say that a receipt is valid. */
async function blockTimeOf(anchor: KeyAnchor, witness: Witness | undefined): Promise<BlockTime> {
  if (!witness) return {};
  if (!witness.acceptedAt) {
    return { problem: 'the witness has no acceptedAt method; connectWitness makes one that has' };
  }
  const { root, size } = unverifiedTreeHead(parseTlogProof(anchor.tlog_proof).checkpoint);
  try {
    if ((await witness.checkpointSize(root)) !== size) {
      return { problem: `the contract has not accepted the checkpoint of size ${size}` };
    }
    const hints = { txHash: anchor.tx_hash, blockNumber: anchor.block_number };
    const at = await witness.acceptedAt(root, hints);
    return at && !Number.isNaN(at.getTime())
      ? { at }
      : { problem: 'the node did not find the block; try one that keeps old blocks and logs' };
  } catch (error) {
    return { problem: messageOf(error).replace(/\.$/, '') };
  }
}
