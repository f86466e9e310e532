// The customer opens a session, which shows a token. Drivers draw nonces for it. It ends with its
// one proof, or when its time runs out.
import { accept, type Decision, plusSeconds, refuse } from '@doorstep/kernel';

export const TOKEN_TYPES = ['BLE', 'QR', 'UWB'] as const;
export const CHALLENGE_SECONDS = 60;
export const ROTATION_SECONDS = 10;

export interface Session {
  readonly id: string;
  readonly tenantId: string;
  readonly orderId: string;
  readonly customerId: string;
  readonly tokenType: string;
  readonly rotating: boolean;
  /** The role that opened it. */
  readonly activatedBy: string;
  readonly expiresAt: Date;
  readonly completedAt: Date | null;
}

export interface Challenge {
  readonly nonce: string;
  readonly sessionId: string;
  readonly dpId: string;
  readonly expiresAt: Date;
}

export type SessionRefusal = 'session.completed' | 'session.expired';

export function stillOpen(session: Session, now: Date): Decision<Session, SessionRefusal> {
  if (session.completedAt) return refuse('session.completed');
  if (now >= session.expiresAt) {
    return refuse('session.expired', { expired_at: session.expiresAt.toISOString() });
  }
  return accept(session);
}

export function issueChallenge(
  session: Session,
  request: { dpId: string; nonce: string; now: Date },
): Decision<Challenge, SessionRefusal> {
  const { dpId, nonce, now } = request;
  const open = stillOpen(session, now);
  if (!open.accepted) return open;
  return accept({
    nonce,
    sessionId: session.id,
    dpId,
    expiresAt: plusSeconds(now, CHALLENGE_SECONDS),
  });
}
