import { enforce, found, MINUTE_MS, newId, plusSeconds, randomHex } from '@doorstep/kernel';
import { challengeIssued, sessionOpened } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { namedDelivery, requireDriver } from '../access.js';
import { approveSession } from '../policy/domain/policy.js';
import { usableKey } from '../proofs/domain/proof.js';
import { DoorstepStore } from '../proofs/doorstep-store.js';
import type { Settings } from '../settings.js';
import { approveOpening } from './domain/link.js';
import { issueChallenge, ROTATION_SECONDS, type Session } from './domain/session.js';
import type { ChallengeAnswer, NewSession, OpenedSession } from './schemas.js';
import { saveChallenge, saveSession } from './session-store.js';
import { TokenVerifiers } from './token-verifiers.js';

@Injectable()
export class Sessions {
  constructor(
    private readonly store: DoorstepStore,
    private readonly verifiers: TokenVerifiers,
    private readonly writes: WritePath,
    jobs: Jobs,
    @Inject(SETTINGS) settings: Settings,
  ) {
    jobs.every('forget-expired', MINUTE_MS, () =>
      store.forgetExpired(settings.OFFLINE_WINDOW_HOURS),
    );
  }

  open(caller: Caller, request: NewSession): Promise<OpenedSession> {
    return this.writes.commitStatement<OpenedSession>(caller, async () => {
      const { order_id, customer_id, token_type, ttl_seconds, rotating } = request;
      const now = new Date();
      const secret = randomHex(32);
      const session: Session = {
        id: newId(),
        tenantId: caller.tenantId,
        orderId: order_id,
        deliveryOrderId: namedDelivery(caller, request.delivery_order_id),
        customerId: customer_id,
        tokenType: token_type,
        rotating,
        activatedBy: caller.role,
        wrongTries: 0,
        coSigned: null,
        openedAt: now,
        expiresAt: plusSeconds(now, ttl_seconds),
        completedAt: null,
      };
      if (caller.link) enforce(approveOpening(caller.link, session));
      const policy = await this.store.policyFor(caller.tenantId, order_id, session.deliveryOrderId);
      enforce(approveSession(policy, session));
      const opened = {
        session_id: session.id,
        token_type,
        expires_at: session.expiresAt.toISOString(),
      };
      const shown = rotating
        ? { secret, step_seconds: ROTATION_SECONDS, server_time: now.toISOString() }
        : { ephemeral_token: secret };
      return {
        ...saveSession(session, this.verifiers.create(session, secret)),
        facts: [sessionOpened.of({ ...opened, order_id, customer_id, rotating }, now)],
        answer: { ...opened, ...shown, ttl_seconds },
      };
    });
  }

  challenge(caller: Caller, sessionId: string, dpId: string): Promise<ChallengeAnswer> {
    requireDriver(caller, dpId);
    return this.writes.commitStatement(caller, async () => {
      const loaded = await this.store.load({ tenantId: caller.tenantId, sessionId, dpId });
      const doorstep = found(loaded, 'session.not_found');
      const { session } = doorstep;
      enforce(usableKey(doorstep, dpId));
      const now = new Date();
      const challenge = enforce(issueChallenge(session, { dpId, nonce: randomHex(16), now }));
      const expires_at = challenge.expiresAt.toISOString();
      return {
        ...saveChallenge(caller.tenantId, challenge),
        facts: [challengeIssued.of({ session_id: sessionId, dp_id: dpId, expires_at }, now)],
        answer: {
          challenge_nonce: challenge.nonce,
          expires_at,
          order_id: session.orderId,
          delivery_order_id: session.deliveryOrderId ?? undefined,
          customer_id: session.customerId,
          evidence_consent: doorstep.hasConsent,
          policy: doorstep.policy,
        },
      };
    });
  }
}
