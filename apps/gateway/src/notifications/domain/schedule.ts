import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '@doorstep/kernel';

const GIVE_UP_MS = 3 * DAY_MS;

/** The first retry comes after about 5 s, and later ones up to an hour apart. Null to give up. */
export function retryDelayMs(failure: {
  failures: number;
  ageMs: number;
  retryAfterMs?: number | undefined;
  /** From 0 to 1. */
  jitter: number;
}): number | null {
  const { failures, ageMs, retryAfterMs = 0, jitter } = failure;
  if (ageMs > GIVE_UP_MS) return null;
  const backoffMs = 5 * SECOND_MS * 3 ** (failures - 1) * (0.9 + jitter / 5);
  return Math.min(HOUR_MS, Math.max(backoffMs, retryAfterMs));
}

/** A receipt is ready within a second or after minutes, so the wait grows with the time waited. */
export function receiptDelayMs(ageMs: number): number | null {
  return ageMs > GIVE_UP_MS ? null : Math.min(5 * MINUTE_MS, SECOND_MS / 2 + ageMs / 4);
}
