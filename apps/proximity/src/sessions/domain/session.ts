// The customer opens a session, which shows a token. Drivers draw nonces for it. It ends with its
// one proof, after too many wrong codes, or when its time runs out. A proof that was signed offline
// in that time can still complete it afterwards.
import { accept, type Decision, plusSeconds, refuse } from '@doorstep/kernel';
import type { CoSignature } from '@doorstep/receipt';

export const TOKEN_TYPES = ['BLE', 'QR', 'UWB'] as const;
export const CHALLENGE_SECONDS = 60;
export const ROTATION_SECONDS = 10;
export const MAX_WRONG_TRIES = 5;

export interface Session {
  readonly id: string;
  readonly tenantId: string;
  readonly orderId: string;
  readonly deliveryOrderId: string | null;
  readonly customerId: string;
  readonly tokenType: string;
  readonly rotating: boolean;
  /** The role that opened it. */
  readonly activatedBy: string;
  readonly wrongTries: number;
  readonly coSigned: { readonly dpId: string; readonly signature: CoSignature } | null;
  readonly openedAt: Date;
  readonly expiresAt: Date;
  readonly completedAt: Date | null;
}

/** One for use online names its session. One for use offline names an order and a device key. */
export interface Challenge {
  readonly nonce: string;
  readonly dpId: string;
  readonly sessionId: string | null;
  readonly orderId: string | null;
  readonly issuedAt: Date;
  readonly expiresAt: Date;
}

export type SessionStatus = 'open' | 'completed' | 'locked' | 'expired';
export type SessionRefusal = `session.${Exclude<SessionStatus, 'open'>}`;

type SessionState = Pick<Session, 'completedAt' | 'wrongTries' | 'expiresAt'>;

export function statusOf(session: SessionState, at: Date): SessionStatus {
  if (session.completedAt) return 'completed';
  if (session.wrongTries >= MAX_WRONG_TRIES) return 'locked';
  return at >= session.expiresAt ? 'expired' : 'open';
}

export function stillOpen(session: SessionState, at: Date): Decision<null, SessionRefusal> {
  const status = statusOf(session, at);
  if (status === 'open') return accept(null);
  return refuse(
    `session.${status}`,
    status === 'expired' ? { expired_at: session.expiresAt.toISOString() } : {},
  );
}

export function issueChallenge(
  session: Session,
  request: { dpId: string; nonce: string; now: Date },
): Decision<Challenge, SessionRefusal> {
  const { dpId, nonce, now } = request;
  const open = stillOpen(session, now);
  if (!open.accepted) return open;
  const life = { issuedAt: now, expiresAt: plusSeconds(now, CHALLENGE_SECONDS) };
  return accept({ nonce, dpId, sessionId: session.id, orderId: null, ...life });
}
