import type { Placement } from '@doorstep/contracts';
import { messageOf } from '@doorstep/kernel';
import { checkpointAnchored } from '@doorstep/messages';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import { LOGGER, type Logger, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { lastAnchored } from '../checkpoints/checkpoint-store.js';
import { Database, type Db } from '../database.js';
import type { ChainTransaction, Checkpoint } from '../generated/client.js';
import { LogKeys } from '../log/log-keys.js';
import { LogMetrics } from '../log/log-metrics.js';
import type { Settings } from '../settings.js';
import { Chain, type ChainView } from './chain.js';
import { PATIENCE_IN_POLLS } from './domain/lag.js';
import { Stopwatch } from './stopwatch.js';

type Unconfirmed = Checkpoint & { transactions: Pick<ChainTransaction, 'hash' | 'signedAt'>[] };

/** Records where the contract's checkpoints landed, and announces those that are deep enough. */
@Injectable()
export class Confirmations {
  private readonly startedAt = new Date();
  private readonly searching = new Stopwatch();

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly chain: Chain,
    private readonly keys: LogKeys,
    private readonly metrics: LogMetrics,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Returns what keeps receipts from being given out, if anything does. */
  async count(view: ChainView, held: Checkpoint | undefined): Promise<string | null> {
    if (!held || held.anchoredAt) {
      this.searching.reset();
      return null;
    }
    let problem: string | null = null;
    let anchoredSize = (await lastAnchored(this.db))?.size ?? 0n;
    for (const checkpoint of await this.between(anchoredSize, view)) {
      const { size, witnessed } = checkpoint;
      const found = await this.find(checkpoint);
      if (typeof found !== 'string') {
        if (!(await this.record(checkpoint, found, view))) continue;
        await this.metrics.anchoredFrom(anchoredSize);
        if (problem) this.logger.warn({ problem }, 'a later checkpoint serves in its place');
        [anchoredSize, problem] = [size, null];
        continue;
      }
      problem =
        `The contract holds the checkpoint of size ${size}, but its transaction cannot be found: ` +
        `${found}. Point CHAIN_RPC_URL at a node that keeps old logs.`;
      // The call may have reached a node that is behind.
      const waitedMs = this.searching.elapsedMs();
      const { CHAIN_POLL_MS: pollMs, CHAIN_STUCK_AFTER_MS: stuckAfterMs } = this.settings;
      if (waitedMs < stuckAfterMs) return waitedMs < PATIENCE_IN_POLLS * pollMs ? null : problem;
      // Sealing goes on, and a later checkpoint proves this one's entries too.
      if (!witnessed)
        await this.db.checkpoint.update({ where: { size }, data: { witnessed: true } });
    }
    if (!problem) this.searching.reset();
    return problem;
  }

  private between(anchoredSize: bigint, view: ChainView): Promise<Unconfirmed[]> {
    return this.db.checkpoint.findMany({
      where: { size: { gt: anchoredSize, lte: view.checkpoint.size } },
      include: {
        transactions: { select: { hash: true, signedAt: true }, orderBy: { signedAt: 'desc' } },
      },
      orderBy: { size: 'asc' },
    });
  }

  /** Where the checkpoint landed, or why that is unknown. */
  private async find({ root, txHash, transactions }: Unconfirmed): Promise<Placement | string> {
    const hashes = new Set([...(txHash ? [txHash] : []), ...transactions.map(({ hash }) => hash)]);
    const found = await this.chain.placementOf(root, [...hashes]).catch(messageOf);
    return found ?? 'the node has no log of it';
  }

  /** True if the checkpoint is now anchored. */
  private async record(
    { size, note, transactions }: Unconfirmed,
    { txHash, blockNumber }: Placement,
    view: ChainView,
  ): Promise<boolean> {
    let anchoredAt: Date | null = null;
    if (view.blockNumber - blockNumber + 1 >= this.settings.CHAIN_CONFIRMATIONS) {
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
    return anchoredAt !== null;
  }
}
