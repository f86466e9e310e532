import { DAY_MS, MINUTE_MS, SECOND_MS } from '@doorstep/kernel';

const GIVE_UP_MS = 3 * DAY_MS;

/** A receipt is ready within a second or after minutes, so the wait grows with the time waited. */
export function receiptDelayMs(ageMs: number): number | null {
  return ageMs > GIVE_UP_MS ? null : Math.min(5 * MINUTE_MS, SECOND_MS / 2 + ageMs / 4);
}
