import { Refused } from '@doorstep/kernel';
import {
  consistencyProof,
  formatTlogProof,
  inclusionProof,
  signCheckpoint,
} from '@doorstep/merkle';
import type { Inclusion } from '@doorstep/messages';
import { Injectable } from '@nestjs/common';
import { EMPTY_TREE, latestCheckpoint } from '../store/checkpoints.js';
import { Database } from '../store/database.js';
import { subtreesIn } from '../store/tree.js';
import { LogKeys } from './log-keys.js';

const PENDING = { status: 'pending' } as const;

@Injectable()
export class LogReader {
  constructor(
    private readonly db: Database,
    private readonly keys: LogKeys,
  ) {}

  /** Signed afresh, which gives the same note unless the key has been succeeded since. */
  async checkpoint(): Promise<string> {
    const latest = await latestCheckpoint(this.db, { witnessed: true });
    return signCheckpoint(latest ?? EMPTY_TREE, this.keys.signer);
  }

  async consistency(from: number, to: number): Promise<{ proof: string[] }> {
    const size = Number((await latestCheckpoint(this.db))?.size ?? 0n);
    if (from > to || to > size) throw new Refused('log.sizes_out_of_range', { size });
    const proof = await consistencyProof(BigInt(from), BigInt(to), subtreesIn(this.db));
    return { proof: proof.map((hash) => Buffer.from(hash).toString('base64')) };
  }

  /** Proves the hashes against the first anchored checkpoint that covers all, which never changes. */
  async inclusion(tenantId: string, hashes: readonly Buffer<ArrayBuffer>[]): Promise<Inclusion> {
    const entries = await this.db.entry.findMany({
      where: { tenantId, hash: { in: [...hashes] } },
    });
    const indexes = hashes.flatMap((hash) => entries.find((e) => hash.equals(e.hash))?.index ?? []);
    if (indexes.length < hashes.length) return PENDING;

    const checkpoint = await this.db.checkpoint.findFirst({
      where: { size: { gt: indexes.reduce((a, b) => (a > b ? a : b)) }, anchoredAt: { not: null } },
      orderBy: { size: 'asc' },
    });
    if (!checkpoint?.anchoredAt || !checkpoint.contract || !checkpoint.txHash) return PENDING;

    const prove = async (index: bigint): Promise<string> => {
      const siblings = await inclusionProof(index, checkpoint.size, subtreesIn(this.db));
      return formatTlogProof({ index, siblings, checkpoint: checkpoint.note });
    };
    return {
      status: 'anchored',
      tlog_proofs: await Promise.all(indexes.map(prove)),
      anchored_at: checkpoint.anchoredAt.toISOString(),
      anchor: {
        chain_id: Number(checkpoint.chainId),
        contract: checkpoint.contract,
        tx_hash: checkpoint.txHash,
        block_number: Number(checkpoint.blockNumber),
      },
    };
  }
}
