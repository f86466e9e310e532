import { DAY_MS, HOUR_MS, SECOND_MS } from '@doorstep/kernel';

const GIVE_UP_MS = 3 * DAY_MS;

/** The first retry comes after 5 s, and later ones up to about an hour apart. Null to give up. */
export function retryDelayMs(failure: {
  failures: number;
  ageMs: number;
  retryAfterMs?: number | undefined;
  /** From 0 to 1. */
  jitter: number;
}): number | null {
  const { failures, ageMs, retryAfterMs = 0, jitter } = failure;
  if (ageMs > GIVE_UP_MS) return null;
  const backoffMs = Math.min(HOUR_MS, 5 * SECOND_MS * 3 ** (failures - 1)) * (1 + jitter / 10);
  return Math.max(backoffMs, Math.min(DAY_MS, retryAfterMs));
}
