import { rootAt, sameBytes, type TreeHead } from '@doorstep/merkle';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { Health, Jobs, LOGGER, type Logger, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { NOT_ON_CHAIN, sealCheckpoint } from '../checkpoints/checkpoint-store.js';
import { Database, type Db } from '../database.js';
import type { Checkpoint } from '../generated/client.js';
import { Recovery } from '../journal/recovery.js';
import { LogKeys } from '../log/log-keys.js';
import { sizeOfLog, subtreesIn } from '../log/tree-store.js';
import type { Settings } from '../settings.js';
import { Chain } from './chain.js';
import { Confirmations } from './confirmations.js';
import { LagGuard } from './lag-guard.js';
import { TransactionSender } from './transaction-sender.js';

/**
 * Brings the chain level with the checkpoints, one transaction at a time. Each round starts from
 * what the contract holds now, so a restart, an outage, a lost transaction and a reorganisation are
 * all the same case.
 */
@Injectable()
export class ChainWriter implements OnApplicationBootstrap {
  private loop: Loop | undefined;
  private isSetUpChecked = false;

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly chain: Chain,
    private readonly sender: TransactionSender,
    private readonly keys: LogKeys,
    private readonly recovery: Recovery,
    private readonly lag: LagGuard,
    private readonly confirmations: Confirmations,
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

    const pollMs = this.settings.CHAIN_POLL_MS;
    const view = await this.chain.view();
    if (!(await this.lag.admits(view))) return pollMs;

    const [held, next] = await this.checkpointsAround(view.checkpoint, stopping);
    if (next) await this.forgetAnchorsFrom(next.size);
    const problem = await this.confirmations.count(view, held);
    const waitMs = next ? await this.sender.advance(next, view) : pollMs;
    if (problem) throw new Error(problem);
    return Math.min(pollMs, waitMs);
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
    if (count > 0) this.logger.warn({ count }, 'the chain lost checkpoints; anchoring them again');
  }
}
