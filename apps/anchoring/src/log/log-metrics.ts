import { Metrics } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Chain } from '../chain/chain.js';
import { lastAnchored } from '../checkpoints/checkpoint-store.js';
import { Database } from '../database.js';
import { sizeOfLog } from './tree-store.js';

@Injectable()
export class LogMetrics {
  private readonly timeToAnchor: ReturnType<Metrics['histogram']>;

  constructor(
    private readonly db: Database,
    chain: Chain,
    metrics: Metrics,
  ) {
    this.timeToAnchor = metrics.histogram(
      'time_to_anchor_seconds',
      "For each checkpoint, how long its oldest entry waited for the checkpoint's confirmations",
      { buckets: [1, 5, 15, 60, 120, 300, 600, 1800, 3600] },
    );
    metrics.gauge('unanchored_age_seconds', 'The age of the oldest entry that is not anchored', {
      read: async () => this.ageOfEntry((await lastAnchored(db))?.size ?? 0n),
    });
    metrics.gauge('log_entries', 'The size of the log', {
      read: async () => Number(await sizeOfLog(db)),
    });
    metrics.gauge('anchoring_balance_ether', 'The funds of the account that pays for checkpoints', {
      read: () => chain.balanceInEther(),
    });
  }

  async anchoredFrom(firstIndex: bigint): Promise<void> {
    this.timeToAnchor.observe(await this.ageOfEntry(firstIndex));
  }

  private async ageOfEntry(index: bigint): Promise<number> {
    const entry = await this.db.entry.findUnique({ where: { index } });
    return entry ? Math.max(0, Date.now() - entry.appendedAt.getTime()) / 1000 : 0;
  }
}
