import { SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Settings } from '../settings.js';
import { Chain, type ChainView, type SignedCall } from './chain.js';
import { capped } from './domain/fees.js';
import { type ChainPosition, isBehind, PATIENCE_IN_POLLS } from './domain/lag.js';
import { Stopwatch } from './stopwatch.js';

interface Expected extends ChainPosition {
  /** Differs each time that a checkpoint is anchored, even in a block of the same number. */
  readonly id: string;
}

/**
 * Keeps the answers of a node that is behind from being acted on.
 *
 * A chain that lost blocks looks the same until it has grown again, and one that mines on demand
 * does not grow by itself. So a node that stands still is sent a probe: an empty transfer to our own
 * account. A node that is only behind names a nonce that is used up, so that costs nothing. A chain
 * that holds the new probe and lacks the older checkpoint has lost the checkpoint.
 */
@Injectable()
export class LagGuard {
  /** Covers what the database does not record, such as a checkpoint that is not rebuilt yet. */
  private lastTrusted: ChainPosition | undefined;
  private probe: (SignedCall & { expectedId: string; blockNumber: number }) | undefined;
  private readonly behind = new Stopwatch();
  private readonly standstill = new Stopwatch();

  constructor(
    private readonly db: Database,
    private readonly chain: Chain,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async trusts(view: ChainView): Promise<boolean> {
    return (await this.missingFrom(view)) === null;
  }

  /** Like `trusts`, but also probes, and fails if the lag lasts. For the one job that may send. */
  async admits(view: ChainView): Promise<boolean> {
    const missing = await this.missingFrom(view);
    if (!missing) {
      this.probe = undefined;
      this.behind.reset();
      this.standstill.reset();
      return true;
    }
    const { CHAIN_POLL_MS: pollMs, CHAIN_STUCK_AFTER_MS: stuckAfterMs } = this.settings;
    if (this.standstill.elapsedMs(view.blockNumber) >= PATIENCE_IN_POLLS * pollMs) {
      this.standstill.reset();
      await this.sendProbe(view, missing);
    }
    if (this.behind.elapsedMs() < stuckAfterMs) return false;
    throw new Error(
      `The node is behind: it has not reached block ${missing.blockNumber}, which held the ` +
        `checkpoint of size ${missing.size}. Wait, or point CHAIN_RPC_URL at another.`,
    );
  }

  /** The checkpoint that a stale view lacks, or null for a view that can be acted on. */
  private async missingFrom(view: ChainView): Promise<Expected | null> {
    const now = { blockNumber: view.blockNumber, size: view.checkpoint.size };
    const expected = await this.expectedAbove(now.size);
    if (expected && isBehind(now, expected) && !(await this.holdsProbe(view, expected))) {
      return expected;
    }
    const last = this.lastTrusted;
    if (last?.size !== now.size || now.blockNumber < last.blockNumber) this.lastTrusted = now;
    return null;
  }

  private async expectedAbove(size: bigint): Promise<Expected | undefined> {
    const { id: chainId, contract } = this.chain;
    const mined = await this.db.checkpoint.findFirst({
      where: { size: { gt: size }, chainId, contract, txHash: { not: null } },
      orderBy: { size: 'asc' },
    });
    const seen = mined
      ? { size: mined.size, blockNumber: Number(mined.blockNumber) }
      : this.lastTrusted;
    if (!seen) return undefined;
    const id = [seen.size, seen.blockNumber, mined?.txHash, mined?.anchoredAt?.getTime()].join();
    return { ...seen, id };
  }

  private async holdsProbe(view: ChainView, expected: Expected): Promise<boolean> {
    if (this.probe?.expectedId !== expected.id) return false;
    const minedIn = await this.chain.blockOf(this.probe.hash);
    return minedIn !== null && minedIn <= view.blockNumber;
  }

  private async sendProbe(view: ChainView, { id: expectedId }: Expected): Promise<void> {
    const { blockNumber } = view;
    let probe = this.probe;
    if (probe?.expectedId !== expectedId || probe.blockNumber !== blockNumber) {
      const market = await this.chain.market();
      const fees = capped(market, this.settings.CHAIN_MAX_FEE_GWEI);
      const nonce = await this.chain.nextNonce(view);
      const signed = await this.chain.signProbe({ nonce, fees, isLegacy: market.isLegacy });
      probe = this.probe = { ...signed, expectedId, blockNumber };
    }
    await this.chain.send(probe.raw);
  }
}
