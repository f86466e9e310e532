import type { Loop } from '@doorstep/messaging';
import { Jobs, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { type SealingPolicy, waitBeforeSealing } from '../domain/sealing.js';
import type { Settings } from '../settings.js';
import { latestCheckpoint, sealCheckpoint } from '../store/checkpoints.js';
import { Database } from '../store/database.js';
import { sizeOfLog } from '../store/tree.js';
import { ChainWriter } from './chain-writer.js';
import { LogKeys } from './log-keys.js';

/** Signs a checkpoint when enough entries or enough time have gathered. */
@Injectable()
export class Sealer implements OnApplicationBootstrap {
  private readonly policy: SealingPolicy;
  private loop: Loop | undefined;
  private sealedSize = 0n;

  constructor(
    private readonly db: Database,
    private readonly keys: LogKeys,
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
    const latest = row && { ...row, isMined: row.txHash !== null };
    this.sealedSize = row?.size ?? 0n;
    const waitMs = waitBeforeSealing({ size, latest, now: new Date() }, this.policy);
    if (waitMs > 0) return waitMs;

    await sealCheckpoint(this.db, size, this.keys.signer);
    this.sealedSize = size;
    this.writer.wake();
    return this.policy.intervalMs;
  }
}
