// A nonce shows that a proof was made lately, by this driver, for this door.
import { accept, type Decision, refuse, SECOND_MS } from '@doorstep/kernel';
import {
  type Challenge,
  type Session,
  type SessionRefusal,
  stillOpen,
} from '../../sessions/domain/session.js';

export interface Attempt {
  readonly session: Session;
  /** The challenge with the signed nonce, unless it was never issued or is used up. */
  readonly challenge: Challenge | null;
  readonly dpId: string;
  readonly signedAt: Date;
  readonly counter: number | undefined;
  readonly isCounterUsed: boolean;
}

export interface Clock {
  readonly now: Date;
  readonly maxSkewSeconds: number;
  readonly offlineWindowMs: number;
}

export type FreshnessRefusal =
  | SessionRefusal
  | 'proof.nonce_invalid'
  | 'proof.nonce_expired'
  | 'proof.time_implausible'
  | 'proof.time_outside_session'
  | 'proof.window_closed'
  | 'proof.counter_required'
  | 'proof.counter_used';

export function isOffline(
  challenge: Challenge | null,
): challenge is Challenge & { orderId: string } {
  return challenge?.orderId != null;
}

function implausible({ now, maxSkewSeconds }: Clock): Decision<never, FreshnessRefusal> {
  return refuse('proof.time_implausible', {
    server_time: now.toISOString(),
    limit_seconds: maxSkewSeconds,
  });
}

/** Gives the time whose code the proof must show. */
export function checkFreshness(attempt: Attempt, clock: Clock): Decision<Date, FreshnessRefusal> {
  const { session, challenge, dpId, signedAt } = attempt;
  if (isOffline(challenge)) return checkOffline(attempt, challenge, clock);
  const { now } = clock;
  const open = stillOpen(session, now);
  if (!open.accepted) return open;
  if (challenge?.sessionId !== session.id || challenge.dpId !== dpId)
    return refuse('proof.nonce_invalid');
  if (now >= challenge.expiresAt) return refuse('proof.nonce_expired');
  const skewMs = Math.abs(signedAt.getTime() - now.getTime());
  return skewMs > clock.maxSkewSeconds * SECOND_MS ? implausible(clock) : accept(now);
}

function checkOffline(
  attempt: Attempt,
  challenge: Challenge,
  clock: Clock,
): Decision<Date, FreshnessRefusal> {
  const { session, signedAt } = attempt;
  const open = stillOpen(session, session.openedAt);
  if (!open.accepted) return open;
  if (challenge.orderId !== session.orderId || challenge.dpId !== attempt.dpId) {
    return refuse('proof.nonce_invalid');
  }
  // Many devices sign whole seconds.
  const isBefore = (time: Date): boolean => signedAt.getTime() + SECOND_MS <= time.getTime();
  if (isBefore(session.openedAt) || signedAt >= session.expiresAt) {
    const life = {
      opened_at: session.openedAt.toISOString(),
      expires_at: session.expiresAt.toISOString(),
    };
    return refuse('proof.time_outside_session', life);
  }
  if (isBefore(challenge.issuedAt)) return refuse('proof.nonce_invalid');
  if (signedAt >= challenge.expiresAt) return refuse('proof.nonce_expired');
  const ageMs = clock.now.getTime() - signedAt.getTime();
  if (-ageMs > clock.maxSkewSeconds * SECOND_MS) return implausible(clock);
  if (ageMs > clock.offlineWindowMs) return refuse('proof.window_closed');
  if (attempt.counter === undefined) return refuse('proof.counter_required');
  return attempt.isCounterUsed
    ? refuse('proof.counter_used', { counter: attempt.counter })
    : accept(signedAt);
}
