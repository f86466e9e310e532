import { timingSafeEqual } from 'node:crypto';
import { plusSeconds } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { hashToken, rotatingToken, TYPED_CODE_SECONDS, typedCode } from '@doorstep/receipt';
import { Injectable } from '@nestjs/common';
import { ROTATION_SECONDS, type Session } from './domain/session.js';

/**
 * A token's hash is the proof of presence, so neither it nor the token is stored. What is stored
 * lets this service check a token, and is of no use to someone who only has the database.
 */
@Injectable()
export class TokenVerifiers {
  constructor(private readonly vault: Vault) {}

  /** `secret` is a static session's token, or what a rotating session derives its tokens from. */
  create(session: Session, secret: string): Buffer {
    return session.rotating
      ? this.vault.seal(contextOf(session), secret)
      : this.vault.keyedHash(contextOf(session), hashToken(secret));
  }

  /** Which of the session's codes for that time, give or take a step, has this hash. */
  match(
    session: Session & { tokenGuard: Buffer | null },
    tokenHash: string,
    time: Date,
  ): 'static' | 'rotating' | 'typed' | null {
    const { tokenGuard, id: sessionId } = session;
    if (!tokenGuard) return null;
    const context = contextOf(session);
    const offered = this.vault.keyedHash(context, tokenHash);
    if (!session.rotating) return timingSafeEqual(offered, tokenGuard) ? 'static' : null;

    const source = {
      sessionId,
      secret: this.vault.open(context, tokenGuard),
      stepSeconds: ROTATION_SECONDS,
    };
    const shows = (codeAt: (at: Date) => string, offsetsSeconds: readonly number[]): boolean =>
      offsetsSeconds.some((offset) => {
        const code = codeAt(plusSeconds(time, offset));
        return timingSafeEqual(offered, this.vault.keyedHash(context, hashToken(code)));
      });
    if (shows((at) => rotatingToken(source, at), [0, -ROTATION_SECONDS, ROTATION_SECONDS]))
      return 'rotating';
    return shows((at) => typedCode(source, at), [0, -TYPED_CODE_SECONDS, ROTATION_SECONDS])
      ? 'typed'
      : null;
  }
}

function contextOf(session: Session): string {
  return `session-token:${session.id}`;
}
