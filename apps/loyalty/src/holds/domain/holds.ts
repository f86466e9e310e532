// A hold keeps points from being spent elsewhere. Only its capture reaches the ledger.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import {
  type Account,
  availableIn,
  isSuspended,
  spend,
  type Step,
} from '../../accounts/domain/account.js';
import type { Hold } from './hold.js';
import { type AccountRefusal, tooFewPoints } from '../../accounts/domain/commands.js';
import type { Moment } from '../../program/domain/period.js';

export type HoldRefusal =
  'loyalty.too_many_holds' | 'loyalty.hold_settled' | 'loyalty.capture_exceeds_hold';

type Outcome = Decision<Step[], AccountRefusal | HoldRefusal>;

const MAX_OPEN_HOLDS = 100;

export function placeHold(
  account: Account,
  request: Omit<Hold, 'status' | 'capturedPoints'>,
): Outcome {
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  if (request.points > availableIn(account)) return tooFewPoints(account);
  if (account.holds.length >= MAX_OPEN_HOLDS) {
    return refuse('loyalty.too_many_holds', { limit: MAX_OPEN_HOLDS });
  }
  const hold = { ...request, status: 'held', capturedPoints: 0 } as const;
  return accept([{ type: 'hold', hold, account: { ...account, holds: [...account.holds, hold] } }]);
}

/** The checkout was promised these points. If a refund took them meanwhile, they become debt. */
export function captureHold(account: Account, hold: Hold, points: number, now: Moment): Outcome {
  if (hold.status !== 'held') return refuse('loyalty.hold_settled', { status: hold.status });
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  if (points > hold.points) return refuse('loyalty.capture_exceeds_hold', { held: hold.points });
  const { orderRef, reason } = hold;
  const spent = spend(account, points, { kind: 'redemption', at: now, orderRef, reason });
  return accept([spent, close(spent.account, { ...hold, capturedPoints: points }, 'captured')]);
}

export function releaseHold(account: Account, hold: Hold): Outcome {
  if (hold.status !== 'held') return refuse('loyalty.hold_settled', { status: hold.status });
  return accept([close(account, hold, 'released')]);
}

export function close(account: Account, hold: Hold, status: Hold['status']): Step {
  const holds = account.holds.filter(({ id }) => id !== hold.id);
  return { type: 'hold', hold: { ...hold, status }, account: { ...account, holds } };
}
