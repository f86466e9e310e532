import { rootAt, sameBytes, type TreeHead } from '@doorstep/merkle';
import { checkpointAnchored } from '@doorstep/messages';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { Health, Jobs, LOGGER, type Logger, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Chain, type ChainView } from '../chain/chain.js';
import type { Checkpoint } from '../generated/client.js';
import type { Settings } from '../settings.js';
import { lastAnchored, NOT_ON_CHAIN, sealCheckpoint } from '../store/checkpoints.js';
import { Database, type Db } from '../store/database.js';
import { sizeOfLog, subtreesIn } from '../store/tree.js';
import { LogKeys } from './log-keys.js';
import { LogMetrics } from './log-metrics.js';
import { Recovery } from './recovery.js';
import { Sender } from './sender.js';

/**
 * Brings the chain level with the checkpoints, one transaction at a time. Each round starts from
 * what the contract holds now, so a restart, an outage, a lost transaction and a reorganisation are
 * all the same case.
 */
@Injectable()
export class ChainWriter implements OnApplicationBootstrap {
  private loop: Loop | undefined;
  private isSetUpChecked = false;
  private readonly startedAt = new Date();

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly chain: Chain,
    private readonly sender: Sender,
    private readonly keys: LogKeys,
    private readonly recovery: Recovery,
    private readonly metrics: LogMetrics,
    private readonly jobs: Jobs,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    health: Health,
  ) {
    health.watch('chain', () => this.loop?.problem === null);
  }

  onApplicationBootstrap(): void {
    this.loop = this.jobs.every('anchor', this.settings.CHAIN_POLL_MS, (stopping) =>
      this.round(stopping).catch((error: unknown) => {
        this.isSetUpChecked = false;
        throw error;
      }),
    );
  }

  wake(): void {
    this.loop?.wake();
  }

  private async round(stopping: AbortSignal): Promise<number> {
    if (!this.isSetUpChecked) await this.chain.checkSetUp();
    this.isSetUpChecked = true;

    const view = await this.chain.view();
    const [held, next] = await this.checkpointsAround(view.checkpoint, stopping);
    if (next?.txHash) await this.forgetAnchorsFrom(next.size);
    if (held && !held.anchoredAt) await this.countConfirmations(view);
    const pollMs = this.settings.CHAIN_POLL_MS;
    return next ? Math.min(pollMs, await this.sender.advance(next, view)) : pollMs;
  }

  /** Our checkpoint that the contract holds as its latest, and the one after it. */
  private async checkpointsAround(
    onChain: TreeHead,
    stopping: AbortSignal,
  ): Promise<(Checkpoint | undefined)[]> {
    const { size, root } = onChain;
    const { contractAbove } = await this.keys.current();
    const [first, second] = await this.db.checkpoint.findMany({
      where: { size: size === 0n ? { gt: contractAbove } : { gte: size } },
      orderBy: { size: 'asc' },
      take: 2,
    });
    if (size === 0n) return [undefined, first];
    if (first?.size === size && sameBytes(first.root, root)) return [first, second];

    if (await this.recovery.rebuildUpTo(onChain, stopping)) {
      return this.checkpointsAround(onChain, stopping);
    }
    // Another authorised account may have stored this log's root at a size of its own choosing.
    const isOurs =
      first?.size !== size &&
      size <= (await sizeOfLog(this.db)) &&
      sameBytes(await rootAt(size, subtreesIn(this.db)), root);
    if (!isOurs) {
      throw new Error(
        `The contract holds a checkpoint of size ${size} that is neither in this log nor in ` +
          "its journal. CHAIN_CONTRACT is another log's, or someone else can write to it.",
      );
    }
    await this.writes.commit(systemOrigin('chain-writer'), (change) =>
      sealCheckpoint(change, size, this.keys.signer),
    );
    return this.checkpointsAround(onChain, stopping);
  }

  private async forgetAnchorsFrom(size: bigint): Promise<void> {
    const { count } = await this.db.checkpoint.updateMany({
      where: { size: { gte: size }, txHash: { not: null } },
      data: NOT_ON_CHAIN,
    });
    this.logger.warn({ count }, 'the chain lost checkpoints; anchoring them again');
  }

  private async countConfirmations(view: ChainView): Promise<void> {
    let anchoredSize = (await lastAnchored(this.db))?.size ?? 0n;
    const unconfirmed = await this.db.checkpoint.findMany({
      where: { size: { gt: anchoredSize, lte: view.checkpoint.size } },
      include: {
        transactions: { select: { hash: true, signedAt: true }, orderBy: { signedAt: 'desc' } },
      },
      orderBy: { size: 'asc' },
    });
    for (const { size, root, note, transactions } of unconfirmed) {
      const hashes = transactions.map(({ hash }) => hash);
      const placement = await this.chain.placementOf(root, hashes);
      if (!placement) continue;
      const { txHash, blockNumber } = placement;
      const confirmations = view.blockNumber - blockNumber + 1;
      let anchoredAt: Date | null = null;
      if (confirmations >= this.settings.CHAIN_CONFIRMATIONS) {
        // One that is found on the chain, as after a restore, may have been there for days.
        const isFresh = transactions.some(
          ({ hash, signedAt }) => hash === txHash && signedAt >= this.startedAt,
        );
        anchoredAt = isFresh ? new Date() : await this.chain.timeOf(blockNumber);
      }

      await this.writes.commit(systemOrigin('chain-writer'), async ({ db, emit }) => {
        const { id: chainId, contract } = this.chain;
        const data = { chainId, contract, txHash, blockNumber, anchoredAt, witnessed: true };
        await db.checkpoint.update({ where: { size }, data });
        if (!anchoredAt) return;
        const checkpoint = { origin: this.keys.signer.name, size: Number(size), checkpoint: note };
        const place = { tx_hash: txHash, block_number: blockNumber };
        emit(checkpointAnchored.of({ ...checkpoint, ...place }, anchoredAt));
      });
      if (!anchoredAt) continue;
      await this.metrics.anchoredFrom(anchoredSize);
      anchoredSize = size;
    }
  }
}
