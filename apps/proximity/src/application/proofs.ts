import { enforce, found, newId, pause, randomHex, Refused } from '@doorstep/kernel';
import { proofVerified } from '@doorstep/messages';
import { type Plan, WritePath } from '@doorstep/messaging';
import { hexHashOfRecord } from '@doorstep/receipt';
import { type Caller, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { judgeProof, type Submission } from '../domain/proof.js';
import type { ProofAnswer } from '../http/schemas.js';
import type { Settings } from '../settings.js';
import { DoorstepStore, saveProof } from '../store/doorstep-store.js';
import { insistOnDriver } from './driver-keys.js';
import { signatureHolds } from './signatures.js';
import { TokenGuards } from './token-guards.js';

/** An assignment made a moment ago may still be on its way from Delivery. */
const ASSIGNMENT_WAITS_MS = [25, 50, 100, 200, 400, 800];

@Injectable()
export class Proofs {
  constructor(
    private readonly store: DoorstepStore,
    private readonly guards: TokenGuards,
    private readonly writes: WritePath,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async submit(caller: Caller, sessionId: string, submission: Submission): Promise<ProofAnswer> {
    insistOnDriver(caller, submission.dpId);
    const attempt = (): Promise<ProofAnswer> =>
      this.writes.commitStatement(caller, () => this.plan(caller.tenantId, sessionId, submission));
    for (const waitMs of ASSIGNMENT_WAITS_MS) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Refused && error.code === 'proof.not_the_orders_driver'))
          throw error;
        await pause(waitMs);
      }
    }
    return attempt();
  }

  private async plan(
    tenantId: string,
    sessionId: string,
    submission: Submission,
  ): Promise<Plan<ProofAnswer>> {
    const { dpId, signed } = submission;
    const { challenge_nonce: nonce, ephemeral_token_hash: tokenHash } = signed.claims;
    const loaded = await this.store.load({ tenantId, sessionId, dpId, nonce });
    const known = found(loaded, 'session.not_found');
    const key = found(known.key, 'driver_key.not_found', { dp_id: dpId });
    const now = new Date();
    const doorstep = {
      ...known,
      key,
      signatureHolds: signatureHolds(signed.message, signed.signature, key),
      tokenMatches: this.guards.matches(known.session, tokenHash, now),
    };
    const maxSkewSeconds = this.settings.PROOF_CLOCK_SKEW_SECONDS;
    const given = { now, maxSkewSeconds, eventId: newId(), salt: randomHex(16) };
    const { record, isRepeat } = enforce(judgeProof(submission, doorstep, given));

    const answer = { status: 'verified', event_id: record.event_id, txHash: null } as const;
    if (isRepeat) return { answer };
    const payload = {
      proof_event_id: record.event_id,
      session_id: sessionId,
      order_id: record.order_id,
      customer_id: record.customer_id,
      dp_id: dpId,
      signed_at: new Date(record.timestamp.toUpperCase()).toISOString(),
      received_at: record.backend_received_at,
      record_hash: hexHashOfRecord(record),
    };
    return { ...saveProof(record, key.id), facts: [proofVerified.of(payload, now)], answer };
  }
}
