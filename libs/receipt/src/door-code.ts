// What passes from the customer's screen to the driver's device.
import { Unreadable } from '@doorstep/kernel';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';

export interface DoorCode {
  readonly sessionId: string;
  readonly token: string;
}

export function formatDoorCode({ sessionId, token }: DoorCode): string {
  return `doorstep:${sessionId}:${token}`;
}

export function parseDoorCode(code: string): DoorCode {
  const [, sessionId, token] =
    /^doorstep:([0-9a-f-]{36}):([0-9a-f]{32}|[0-9a-f]{64})$/.exec(code.trim().toLowerCase()) ?? [];
  if (!sessionId || !token) throw new Unreadable('does not have the form doorstep:SESSION:TOKEN');
  return { sessionId, token };
}

/** The hash that a driver signs to show that they saw the token. */
export function hashToken(token: string): string {
  return `sha256:${bytesToHex(sha256(utf8ToBytes(token)))}`;
}

/** The token that a rotating session shows at the time `at`. */
export function rotatingToken(
  session: { sessionId: string; secret: string; stepSeconds: number },
  at: Date,
): string {
  const step = Math.floor(at.getTime() / 1000 / session.stepSeconds);
  const mac = hmac(sha256, hexToBytes(session.secret), utf8ToBytes(`${session.sessionId}.${step}`));
  return bytesToHex(mac).slice(0, 32);
}
