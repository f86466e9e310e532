import { timingSafeEqual } from 'node:crypto';
import { plusSeconds } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { hashToken, rotatingToken } from '@doorstep/receipt';
import { Injectable } from '@nestjs/common';
import { ROTATION_SECONDS, type Session } from '../domain/session.js';

/**
 * A token's hash is the proof of presence, so neither it nor the token is stored. What is stored
 * lets this service check a token, and is of no use to someone who only has the database.
 */
@Injectable()
export class TokenGuards {
  constructor(private readonly vault: Vault) {}

  /** `secret` is a static session's token, or what a rotating session derives its tokens from. */
  create(session: Session, secret: string): Buffer {
    return session.rotating
      ? this.vault.seal(contextOf(session), secret)
      : this.vault.keyedHash(contextOf(session), hashToken(secret));
  }

  matches(session: Session & { tokenGuard: Buffer | null }, tokenHash: string, now: Date): boolean {
    const { tokenGuard, id: sessionId } = session;
    if (!tokenGuard) return false;
    const context = contextOf(session);
    const offered = this.vault.keyedHash(context, tokenHash);
    if (!session.rotating) return timingSafeEqual(offered, tokenGuard);

    const secret = this.vault.open(context, tokenGuard);
    return [0, -1, 1].some((steps) => {
      const at = plusSeconds(now, steps * ROTATION_SECONDS);
      const token = rotatingToken({ sessionId, secret, stepSeconds: ROTATION_SECONDS }, at);
      return timingSafeEqual(offered, this.vault.keyedHash(context, hashToken(token)));
    });
  }
}

function contextOf(session: Session): string {
  return `session-token:${session.id}`;
}
