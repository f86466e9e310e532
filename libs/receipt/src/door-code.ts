// What passes from the customer's screen to the driver's device. As bytes, which is the value of the
// BLE characteristic: a version, flags, the session's id, and a token of 16 or 32 bytes. A QR code
// holds those bytes as text that fits its compact alphanumeric mode.
import { Unreadable, withoutInvisibles } from '@doorstep/kernel';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base32crockford } from '@scure/base';

export const BLE_SERVICE_UUID = 'd0025e90-6b1c-4f0a-9c57-3e8d41a7b001';
export const BLE_CHARACTERISTIC_UUID = 'd0025e90-6b1c-4f0a-9c57-3e8d41a7b002';
export const TYPED_CODE_SECONDS = 60;

const VERSION = 1;
const EVIDENCE_CONSENT = 0b1;
const TOKEN_AT = 18;
const PREFIX = 'DOORSTEP:';

export interface DoorCode {
  readonly sessionId: string;
  readonly token: string;
  /** Tells a driver with no signal that the customer allows a photo. The server decides. */
  readonly evidenceConsent?: boolean;
}

export function encodeDoorCode({ sessionId, token, evidenceConsent }: DoorCode): Uint8Array {
  const head = Uint8Array.of(VERSION, evidenceConsent ? EVIDENCE_CONSENT : 0);
  return concatBytes(head, hexToBytes(sessionId.replaceAll('-', '')), hexToBytes(token));
}

/** Throws `Unreadable`. */
export function decodeDoorCode(bytes: Uint8Array): Required<DoorCode> {
  if (![16, 32].includes(bytes.length - TOKEN_AT))
    throw new Unreadable('is not a whole doorstep code');
  if (bytes[0] !== VERSION) throw new Unreadable('is a doorstep code of a later version');
  const id = bytesToHex(bytes.subarray(2, TOKEN_AT));
  return {
    sessionId: id.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    token: bytesToHex(bytes.subarray(TOKEN_AT)),
    evidenceConsent: ((bytes[1] ?? 0) & EVIDENCE_CONSENT) !== 0,
  };
}

export function formatDoorCode(code: DoorCode): string {
  return PREFIX + base32crockford.encode(encodeDoorCode(code));
}

/** Throws `Unreadable`. */
export function parseDoorCode(text: string): Required<DoorCode> {
  const tidy = text.trim().toUpperCase();
  if (!tidy.startsWith(PREFIX)) throw new Unreadable(`does not start with ${PREFIX}`);
  let bytes: Uint8Array;
  try {
    bytes = base32crockford.decode(tidy.slice(PREFIX.length));
  } catch {
    throw new Unreadable('is not a whole doorstep code');
  }
  return decodeDoorCode(bytes);
}

/** The hash that a driver signs to show that they saw the token. */
export function hashToken(token: string): string {
  return `sha256:${bytesToHex(sha256(utf8ToBytes(token)))}`;
}

interface Rotating {
  readonly sessionId: string;
  readonly secret: string;
}

function macOf({ sessionId, secret }: Rotating, suffix: string): Uint8Array {
  return hmac(sha256, hexToBytes(secret), utf8ToBytes(`${sessionId}.${suffix}`));
}

/** The token that a rotating session shows at the time `at`. */
export function rotatingToken(session: Rotating & { stepSeconds: number }, at: Date): string {
  const step = Math.floor(at.getTime() / 1000 / session.stepSeconds);
  return bytesToHex(macOf(session, String(step))).slice(0, 32);
}

/** Eight characters that a rotating session shows too, for when the camera fails. */
export function typedCode(session: Rotating, at: Date): string {
  const step = Math.floor(at.getTime() / 1000 / TYPED_CODE_SECONDS);
  return base32crockford.encode(macOf(session, `typed.${step}`).subarray(0, 5));
}

/** The token in what a driver typed, whatever its case, spaces and look-alike letters. */
export function readTypedCode(typed: string): string {
  const code = withoutInvisibles(typed)
    .toUpperCase()
    .replace(/[\s-]/g, '')
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
  if (!/^[0-9A-TV-Z]{8}$/.test(code)) throw new Unreadable('is not eight letters and digits');
  return code;
}
