import { NIL, v7, validate } from 'uuid';

/** Owns what belongs to no tenant: the administrator's requests and the log's own events. */
export const PLATFORM_TENANT: string = NIL;

const ID_BYTES = 16;
/** Asking the system for random bytes costs far more than making an id of them. */
const entropy = { bytes: new Uint8Array(256 * ID_BYTES), used: Infinity };
const last = { msecs: 0, seq: 0 };

/**
 * Time-ordered (UUID version 7), also within a millisecond, so new rows land together in an index.
 * Never use as a secret.
 */
export function newId(): string {
  if (entropy.used >= entropy.bytes.length) {
    crypto.getRandomValues(entropy.bytes);
    entropy.used = 0;
  }
  const random = entropy.bytes.subarray(entropy.used, (entropy.used += ID_BYTES));
  const now = Date.now();
  // RFC 9562, section 6.2: the counter starts at random, with its top bit free to grow into.
  if (now > last.msecs) {
    last.msecs = now;
    last.seq = new DataView(random.buffer, random.byteOffset).getUint32(0) >>> 1;
  }
  return v7({ random, msecs: last.msecs, seq: last.seq++ });
}

/** When `newId` made an id. */
export function timeOfId(id: string): Date {
  return new Date(parseInt(id.replace('-', '').slice(0, 12), 16) || 0);
}

export function isId(value: string): boolean {
  return validate(value);
}

export function randomHex(byteCount: number): string {
  const bytes = crypto.getRandomValues(new Uint8Array(byteCount));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
