import { encodeCheckpoint } from '@doorstep/contracts';
import { consistencyProof } from '@doorstep/merkle';
import { batchSealed } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Checkpoint } from '../generated/client.js';
import { subtreesIn } from '../log/tree-store.js';
import type { Settings } from '../settings.js';
import { Chain, type ChainView, readSignedCall, type SignedCall } from './chain.js';
import { type Attempt, nextAction, type SendAction, withHeadroom } from './domain/fees.js';
import type { SendOutcome } from './domain/send-outcome.js';
import { Stopwatch } from './stopwatch.js';

const FIRST_LOOK_MS = 25;

/** Gets the transaction of one checkpoint into a block. */
@Injectable()
export class TransactionSender {
  private readonly nonceRefused = new Stopwatch();

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath,
    private readonly chain: Chain,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Takes the next step, and returns the milliseconds after which it is worth looking again. */
  async advance(checkpoint: Checkpoint, view: ChainView): Promise<number> {
    // Once the chain holds a checkpoint, the log must be able to reach it from any backup.
    if (!(await this.writes.hasPublished(batchSealed.topic))) {
      return Math.max(FIRST_LOOK_MS, (Date.now() - checkpoint.sealedAt.getTime()) / 2);
    }
    const from = view.checkpoint.size;
    const proof = await consistencyProof(from, checkpoint.size, subtreesIn(this.db));
    const data = encodeCheckpoint(checkpoint, proof);
    const nonce = await this.chain.nextNonce(view);
    const last = await this.lastAttempt(nonce, data);
    const market = await this.chain.market();
    const { CHAIN_MAX_FEE_GWEI: cap, CHAIN_STUCK_AFTER_MS: stuckAfterMs } = this.settings;
    const moveAfter = (attempt: Attempt | null): SendAction =>
      nextAction(attempt, market, { cap, stuckAfterMs });
    const lookAgainMs = Math.max(FIRST_LOOK_MS, (last?.ageMs ?? 0) / 2);
    if (moveAfter(last).kind === 'wait') return lookAgainMs;

    const gas = await this.chain.estimateGas(data).catch((error: unknown) => {
      // It fails if the last attempt has just been mined, or if the node counts it as pending state.
      if (last?.isForSameCall) return null;
      throw error;
    });
    const attempt = last && { ...last, lacksGas: gas !== null && gas > last.gasLimit };
    let move = moveAfter(attempt);
    if (attempt && move.kind === 'resend') {
      // A node that hides its pending transactions admits to one only by refusing it again.
      const isKnownToNode = (await this.send(attempt.raw, nonce)) === 'pending';
      move = moveAfter({ ...attempt, isKnownToNode });
    }
    if (move.kind === 'wait_at_cap') {
      throw new Error('A checkpoint is stuck at the fee cap. Wait, or raise CHAIN_MAX_FEE_GWEI.');
    }
    if (move.kind !== 'sign') return lookAgainMs;

    const gasLimit = gas === null ? (last?.gasLimit ?? 0n) : withHeadroom(gas);
    const call = { data, nonce, gasLimit, fees: move.fees, isLegacy: market.isLegacy };
    const { hash, raw } = await this.chain.sign(call);
    // Saved first: after a crash, a transaction that may be out there must be known.
    const { id: chainId, account: sender } = this.chain;
    const signedAt = new Date();
    await this.db.chainTransaction.upsert({
      where: { hash },
      create: { hash, raw, chainId, sender, nonce, checkpointSize: checkpoint.size, signedAt },
      update: { signedAt },
    });
    await this.send(raw, nonce);
    return FIRST_LOOK_MS;
  }

  /** A nonce that was used a moment ago is no fault: the next look at the chain shows it. */
  private async send(raw: string, nonce: number): Promise<SendOutcome> {
    const outcome = await this.chain.send(raw);
    if (outcome !== 'mined') this.nonceRefused.reset();
    else if (this.nonceRefused.elapsedMs(nonce) >= this.settings.CHAIN_STUCK_AFTER_MS) {
      throw new Error(
        `The node is behind: it gives ${nonce} as the next nonce, and refuses that as used. ` +
          'Wait, or point CHAIN_RPC_URL at another.',
      );
    }
    return outcome;
  }

  private async lastAttempt(nonce: number, data: string): Promise<(Attempt & SignedCall) | null> {
    const saved = await this.db.chainTransaction.findFirst({
      where: { chainId: this.chain.id, sender: this.chain.account, nonce },
      orderBy: { signedAt: 'desc' },
    });
    if (!saved) return null;
    const call = readSignedCall(saved.raw);
    return {
      ...call,
      ageMs: Date.now() - saved.signedAt.getTime(),
      isKnownToNode: await this.chain.knows(call.hash),
      isForSameCall: call.data === data && call.to === this.chain.contract,
    };
  }
}
