export const MAX_JSON_DEPTH = 32;

/** Outside data that cannot be read. The message continues a sentence about it: "… is empty". */
export class Unreadable extends Error {
  override readonly name = 'Unreadable';
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Decodes UTF-8, or UTF-16 where a byte-order mark says so. The mark itself is dropped. */
export function decodeText(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return (encoding === 'utf-8' ? utf8 : new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch {
    throw new Unreadable(`is not valid ${encoding.toUpperCase()} text; save or send it as UTF-8`);
  }
}

/**
 * Parses JSON from outside. It refuses deep nesting, which overflows the stack of whatever walks
 * the value next, and repeated keys, which two readers could understand differently.
 */
export function parseJson(source: string): unknown {
  if (source.trim() === '') throw new Unreadable('is empty');
  const keysWritten = countKeysWritten(source);
  let value: unknown;
  try {
    value = JSON.parse(source);
  } catch (error) {
    // The engine's own message quotes the source, which may hold a secret.
    const position = /line \d+ column \d+/.exec(String(error))?.[0];
    throw new Unreadable(`is not valid JSON${position ? ` (${position})` : ''}`);
  }
  if (countKeysKept(value) !== keysWritten) throw new Unreadable('repeats a key in one object');
  return value;
}

/** Outside a string, a colon always follows a key. */
function countKeysWritten(source: string): number {
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < source.length; at++) {
    const character = source[at];
    if (character === '"') at = endOfString(source, at);
    else if (character === ':') keys++;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_JSON_DEPTH) {
      throw new Unreadable(`is nested deeper than ${MAX_JSON_DEPTH} levels`);
    }
  }
  return keys;
}

function endOfString(source: string, start: number): number {
  for (let at = source.indexOf('"', start + 1); at >= 0; at = source.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (source[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return source.length;
}

function countKeysKept(value: unknown): number {
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += countKeysKept(item);
  else if (isRecord(value)) for (const key in value) keys += 1 + countKeysKept(value[key]);
  return keys;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
