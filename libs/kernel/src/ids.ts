import { NIL, v7, validate } from 'uuid';

/** Owns what belongs to no tenant: the administrator's requests and the log's own events. */
export const PLATFORM_TENANT: string = NIL;

/**
 * Time-ordered (UUID version 7), also within a millisecond, so new rows land together in an index.
 * Never use as a secret.
 */
export function newId(): string {
  return v7();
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
