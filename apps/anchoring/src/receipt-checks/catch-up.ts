import { TOPICS } from '@doorstep/messages';
import { EventTransport, MAX_BATCH_RECORDS } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';
import { Chain } from '../chain/chain.js';
import { LagGuard } from '../chain/lag-guard.js';
import { Database } from '../database.js';

/** A record that the log does not hold counts as missing only once Anchoring has caught up. */
@Injectable()
export class CatchUp {
  constructor(
    private readonly db: Database,
    private readonly chain: Chain,
    private readonly lag: LagGuard,
    private readonly transport: EventTransport,
  ) {}

  async isDone(): Promise<boolean> {
    return (await this.hasReadProximity()) && (await this.hasWholeLog());
  }

  /** To within a batch, since a busy consumer is never quite at the end. */
  private async hasReadProximity(): Promise<boolean> {
    const lags = await this.transport.lag().catch(() => null);
    return (lags?.get(TOPICS.proximity.name) ?? Infinity) <= MAX_BATCH_RECORDS;
  }

  /**
   * On a database from a backup, a second announcement would take the place of the first in the
   * audit trail, although the chain holds the first. Only the chain can tell that this is one.
   */
  private async hasWholeLog(): Promise<boolean> {
    // The chain writer reports an outage.
    const view = await this.chain.view().catch(() => null);
    if (!view || !(await this.lag.trusts(view))) return false;
    const onChain = view.checkpoint;
    const where = { size: onChain.size, root: Buffer.from(onChain.root) };
    if (onChain.size > 0n && (await this.db.checkpoint.count({ where })) === 0) return false;
    return (await this.db.pendingReplay.count()) === 0;
  }
}
