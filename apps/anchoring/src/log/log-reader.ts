import { Refused } from '@doorstep/kernel';
import {
  consistencyProof,
  formatTlogProof,
  inclusionProof,
  signCheckpoint,
} from '@doorstep/merkle';
import type { Inclusion } from '@doorstep/messages';
import type { KeyAnchor } from '@doorstep/receipt';
import { Injectable } from '@nestjs/common';
import { EMPTY_TREE, latestCheckpoint } from '../checkpoints/checkpoint-store.js';
import { Database } from '../database.js';
import type { Checkpoint, Prisma } from '../generated/client.js';
import { LogKeys } from './log-keys.js';
import { subtreesIn } from './tree-store.js';

const PENDING = { status: 'pending' } as const;

type RecordHash = Buffer<ArrayBuffer>;
type Anchored = Checkpoint & { anchoredAt: Date; contract: string; txHash: string };

const isAnchored = (checkpoint: Checkpoint | null): checkpoint is Anchored =>
  Boolean(checkpoint?.anchoredAt && checkpoint.contract && checkpoint.txHash);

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

  /**
   * Proves the hashes against the first anchored checkpoint that covers all, which never changes.
   * Each of `keys` is proved against the first that covers it alone, which shows how old it is.
   */
  async inclusion(
    tenantId: string,
    hashes: readonly RecordHash[],
    keys?: readonly RecordHash[],
  ): Promise<Inclusion> {
    const entries = await this.db.entry.findMany({
      where: { tenantId, hash: { in: [...hashes, ...(keys ?? [])] } },
    });
    const indexOf = (hash: RecordHash): bigint | undefined =>
      entries.find((entry) => hash.equals(entry.hash))?.index;
    const indexes = hashes.flatMap((hash) => indexOf(hash) ?? []);
    if (indexes.length < hashes.length) return PENDING;

    const checkpoint = await this.firstAbove(indexes.reduce((a, b) => (a > b ? a : b)));
    if (!checkpoint) return PENDING;
    return {
      status: 'anchored',
      tlog_proofs: await Promise.all(indexes.map((index) => this.prove(index, checkpoint))),
      anchored_at: checkpoint.anchoredAt.toISOString(),
      anchor: {
        chain_id: Number(checkpoint.chainId),
        contract: checkpoint.contract,
        tx_hash: checkpoint.txHash,
        block_number: Number(checkpoint.blockNumber),
      },
      ...(keys && {
        key_anchors: await Promise.all(keys.map((key) => this.keyAnchor(indexOf(key), checkpoint))),
      }),
    };
  }

  private async keyAnchor(index: bigint | undefined, own: Anchored): Promise<KeyAnchor | null> {
    if (index === undefined) return null;
    let first = await this.firstAbove(index);
    if (!first) return null;
    // A verifier trusts the receipt's contract alone, so an earlier one would tell it nothing.
    const { chainId, contract } = own;
    if (first.size < own.size && (first.chainId !== chainId || first.contract !== contract)) {
      const identity = (await this.keys.history()).find(
        (each) => each.chainId === chainId && each.contract === contract,
      );
      const above = identity && identity.contractAbove > index ? identity.contractAbove : index;
      first = (await this.firstAbove(above, { chainId, contract })) ?? own;
    }
    return {
      tlog_proof: await this.prove(index, first),
      tx_hash: first.txHash,
      block_number: Number(first.blockNumber),
    };
  }

  private async firstAbove(
    size: bigint,
    where: Prisma.CheckpointWhereInput = {},
  ): Promise<Anchored | null> {
    const checkpoint = await this.db.checkpoint.findFirst({
      where: { ...where, size: { gt: size }, anchoredAt: { not: null } },
      orderBy: { size: 'asc' },
    });
    return isAnchored(checkpoint) ? checkpoint : null;
  }

  private async prove(index: bigint, { size, note }: Checkpoint): Promise<string> {
    const siblings = await inclusionProof(index, size, subtreesIn(this.db));
    return formatTlogProof({ index, siblings, checkpoint: note });
  }
}
