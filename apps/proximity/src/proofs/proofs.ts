import { enforce, found, HOUR_MS, newId, randomHex, Refused } from '@doorstep/kernel';
import { sessionLocked } from '@doorstep/messages';
import { type Plan, WritePath } from '@doorstep/messaging';
import { canonicalJson } from '@doorstep/receipt';
import { type Caller, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { requireDriver, retryUntilAssigned } from '../access.js';
import type { Db } from '../database.js';
import { proofAnnouncement } from '../receipt-checks/announcements.js';
import { MAX_WRONG_TRIES } from '../sessions/domain/session.js';
import { TokenVerifiers } from '../sessions/token-verifiers.js';
import type { Settings } from '../settings.js';
import { type ProofContext, type Submission, verifyProof } from './domain/proof.js';
import { DoorstepStore } from './doorstep-store.js';
import { saveProof } from './proof-store.js';
import type { ProofAnswer } from './schemas.js';
import { signatureHolds } from './signatures.js';

@Injectable()
export class Proofs {
  constructor(
    private readonly store: DoorstepStore,
    private readonly verifiers: TokenVerifiers,
    private readonly writes: WritePath<Db>,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async submit(caller: Caller, sessionId: string, submission: Submission): Promise<ProofAnswer> {
    requireDriver(caller, submission.dpId);
    try {
      return await retryUntilAssigned(() =>
        this.writes.commitStatement(caller, () =>
          this.plan(caller.tenantId, sessionId, submission),
        ),
      );
    } catch (error) {
      const isWrongCode = error instanceof Refused && error.code === 'proof.token_wrong';
      if (isWrongCode) await this.countWrongTry(caller, sessionId, submission.dpId);
      throw error;
    }
  }

  /** The one thing that a refused request changes. */
  private countWrongTry(caller: Caller, id: string, dpId: string): Promise<void> {
    return this.writes.commit({ ...caller, idempotency: undefined }, async ({ db, emit }) => {
      const { wrongTries, orderId } = await db.session.update({
        where: { id },
        data: { wrongTries: { increment: 1 } },
      });
      if (wrongTries !== MAX_WRONG_TRIES) return;
      emit(sessionLocked.of({ session_id: id, order_id: orderId, dp_id: dpId }, new Date()));
    });
  }

  private async plan(
    tenantId: string,
    sessionId: string,
    submission: Submission,
  ): Promise<Plan<ProofAnswer>> {
    const { dpId, signed } = submission;
    const { challenge_nonce: nonce, ephemeral_token_hash: tokenHash, counter } = signed.claims;
    const loaded = await this.store.load({ tenantId, sessionId, dpId, nonce, counter });
    const doorstep = found(loaded, 'session.not_found');
    const now = new Date();
    const given: ProofContext = {
      now,
      maxSkewSeconds: this.settings.PROOF_CLOCK_SKEW_SECONDS,
      offlineWindowMs: this.settings.OFFLINE_WINDOW_HOURS * HOUR_MS,
      eventId: newId(),
      salt: randomHex(16),
      signedBy: (key) => signatureHolds(signed.message, signed.signature, key),
      tokenAt: (time) => this.verifiers.match(doorstep.session, tokenHash, time),
    };
    const { record, key } = enforce(verifyProof(submission, doorstep, given));

    const answer = { status: 'verified', event_id: record.event_id, txHash: null } as const;
    if (!key) return { answer };
    const json = canonicalJson(record);
    const { deliveryOrderId } = doorstep;
    return {
      ...saveProof({ record, json, deliveryOrderId }, key.id, counter),
      facts: [proofAnnouncement(record, json, deliveryOrderId)],
      answer,
    };
  }
}
