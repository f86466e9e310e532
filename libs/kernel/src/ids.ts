import { NIL, v7, validate } from 'uuid';

/** Owns what belongs to no tenant: the administrator's requests and the log's own events. */
export const PLATFORM_TENANT: string = NIL;

const ID_BYTES = 16;
/** Asking the system for random bytes costs far more than making an id or a token of them. */
const entropy = { bytes: new Uint8Array(4096), used: Infinity };
const last = { msecs: 0, seq: 0 };
const DIGITS = '0123456789abcdef';
/** Where each byte's two digits stand in an id. */
const PLACES = [...NIL.matchAll(/00/g)].map(({ index }) => index);
const spelling = Array.from(NIL, (character) => character.charCodeAt(0));
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** Bytes that nobody else is given. They are overwritten later, so use them at once. */
function draw(count: number): Uint8Array {
  if (count > entropy.bytes.length) return crypto.getRandomValues(new Uint8Array(count));
  if (entropy.used + count > entropy.bytes.length) {
    crypto.getRandomValues(entropy.bytes);
    entropy.used = 0;
  }
  return entropy.bytes.subarray(entropy.used, (entropy.used += count));
}

/**
 * Time-ordered (UUID version 7), also within a millisecond, so new rows land together in an index.
 * Never use as a secret.
 */
export function newId(): string {
  const random = draw(ID_BYTES);
  const now = Date.now();
  // RFC 9562, section 6.2: the counter starts at random, with its top bit free to grow into.
  if (now > last.msecs) {
    last.msecs = now;
    last.seq = new DataView(random.buffer, random.byteOffset).getUint32(0) >>> 1;
  }
  return spell(v7({ random, msecs: last.msecs, seq: last.seq++ }, random));
}

/** The library's own spelling makes twenty strings on its way to one. */
function spell(bytes: Uint8Array): string {
  for (let index = 0; index < ID_BYTES; index++) {
    const [byte, place] = [bytes[index] ?? 0, PLACES[index] ?? 0];
    spelling[place] = DIGITS.charCodeAt(byte >> 4);
    spelling[place + 1] = DIGITS.charCodeAt(byte & 15);
  }
  return String.fromCharCode(...spelling);
}

/** When `newId` made an id. */
export function timeOfId(id: string): Date {
  return new Date(parseInt(id.replace('-', '').slice(0, 12), 16) || 0);
}

export function isId(value: string): boolean {
  return validate(value);
}

export function randomHex(byteCount: number): string {
  const bytes = draw(byteCount);
  const hex = bytes.reduce((text, byte) => text + (HEX[byte] ?? ''), '');
  // It may be a secret, which is not to linger in the pool.
  bytes.fill(0);
  return hex;
}
