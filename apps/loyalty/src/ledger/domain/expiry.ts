import {
  type Account,
  accountAfter,
  heldIn,
  post,
  type Step,
} from '../../accounts/domain/account.js';
import { close } from '../../holds/domain/holds.js';
import type { Moment } from '../../program/domain/period.js';
import { lapse, nextToExpire } from './lots.js';

/** What the passing of time has done to an account: first to its holds, and then to its points. */
export function expire(account: Account, now: Moment): Step[] {
  const steps: Step[] = [];
  for (const hold of account.holds) {
    if (hold.expiresAt <= now) steps.push(close(accountAfter(account, steps), hold, 'expired'));
  }
  const freed = accountAfter(account, steps);
  const { lots, points } = lapse(freed.lots, heldIn(freed), now);
  if (points === 0) return steps;
  const cause = { kind: 'expiry', at: now } as const;
  return [...steps, post(freed, { cause, points: -points, lifetimeChange: 0 }, lots)];
}

/** When `expire` next has something to do, given that it has run at `now`. */
export function dueAt(account: Account, now: Moment): Moment | null {
  const times = account.holds.map((hold) => hold.expiresAt);
  const next = nextToExpire(account.lots, now);
  if (next) times.push(next.at);
  return times.length > 0 ? Math.min(...times) : null;
}
