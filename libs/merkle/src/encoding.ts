import { base64 } from '@scure/base';
import { HASH_BYTES, type Hash } from './hashing.js';

/** A key, note, checkpoint or proof that breaks its format, or a note that a key did not sign. */
export class MalformedText extends Error {
  override readonly name = 'MalformedText';
}

export function readBase64(text: string, what: string): Uint8Array {
  try {
    return base64.decode(text);
  } catch {
    throw new MalformedText(`${what} is not base64`);
  }
}

export function readHash(text: string, what: string): Hash {
  const hash = readBase64(text, what);
  if (hash.length !== HASH_BYTES) throw new MalformedText(`${what} is not ${HASH_BYTES} bytes`);
  return hash;
}

/** An unsigned 64-bit decimal with no leading zeroes. */
export function readCount(text: string, what: string): bigint {
  if (/^(0|[1-9]\d{0,19})$/.test(text) && BigInt(text) < 2n ** 64n) return BigInt(text);
  throw new MalformedText(`${what} is not a plain decimal number`);
}
