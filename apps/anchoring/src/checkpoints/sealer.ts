import { sameBytes, type TreeHead } from '@doorstep/merkle';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { Jobs, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { ChainWriter } from '../chain/chain-writer.js';
import { Chain } from '../chain/chain.js';
import { LagGuard } from '../chain/lag-guard.js';
import { Database, type Db } from '../database.js';
import { LogKeys } from '../log/log-keys.js';
import { sizeOfLog } from '../log/tree-store.js';
import type { Settings } from '../settings.js';
import { latestCheckpoint, sealCheckpoint } from './checkpoint-store.js';
import { RECHECK_MS, type SealingPolicy, waitBeforeSealing } from './domain/sealing.js';

/** Bounds the journal's share of one transaction, however long the chain was away. */
const MAX_NEW_ENTRIES = 200_000n;

/** Signs a checkpoint when enough entries or enough time have gathered. */
@Injectable()
export class Sealer implements OnApplicationBootstrap {
  private readonly policy: SealingPolicy;
  private loop: Loop | undefined;
  private sealedSize = 0n;

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly chain: Chain,
    private readonly keys: LogKeys,
    private readonly lag: LagGuard,
    private readonly writer: ChainWriter,
    private readonly jobs: Jobs,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.policy = {
      intervalMs: settings.ANCHOR_INTERVAL_MS,
      batchSize: settings.ANCHOR_BATCH_SIZE,
    };
  }

  onApplicationBootstrap(): void {
    this.loop = this.jobs.every('seal', this.policy.intervalMs, () => this.sealIfDue());
  }

  logGrewTo(size: bigint): void {
    if (size - this.sealedSize >= this.policy.batchSize) this.loop?.wake();
  }

  private async sealIfDue(): Promise<number> {
    const row = await latestCheckpoint(this.db);
    const size = await sizeOfLog(this.db);
    const latest = row && { ...row, isMined: row.witnessed };
    this.sealedSize = row?.size ?? 0n;
    const waitMs = waitBeforeSealing({ size, latest, now: new Date() }, this.policy);
    if (waitMs > 0) return waitMs;

    if (!(await this.isLevelWithChain(row))) return Math.min(this.policy.intervalMs, RECHECK_MS);

    const limit = this.sealedSize + MAX_NEW_ENTRIES;
    const sealed = size < limit ? size : limit;
    await this.writes.commit(systemOrigin('sealer'), (change) =>
      sealCheckpoint(change, sealed, this.keys.signer),
    );
    this.sealedSize = sealed;
    this.writer.wake();
    return Math.min(this.policy.intervalMs, RECHECK_MS);
  }

  /** On a database that is behind the chain, the log's key would be signing a second history. */
  private async isLevelWithChain(latest: TreeHead | null): Promise<boolean> {
    const { contractAbove } = await this.keys.current();
    // The chain writer reports an outage.
    const view = await this.chain.view().catch(() => null);
    if (!view || !(await this.lag.trusts(view))) return false;
    const onChain = view.checkpoint;
    if (onChain.size === 0n) return (latest?.size ?? 0n) <= contractAbove;
    return latest !== null && sameBytes(latest.root, onChain.root);
  }
}
