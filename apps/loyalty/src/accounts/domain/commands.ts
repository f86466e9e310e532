import { accept, type Decision, refuse } from '@doorstep/kernel';
import { addPeriod, type Moment } from '../../program/domain/period.js';
import type { Program } from '../../program/domain/program.js';
import {
  type Account,
  availableIn,
  balanceOf,
  type Cause,
  credit,
  isSuspended,
  spend,
  type Step,
} from './account.js';

export type AccountRefusal =
  | 'loyalty.account_suspended'
  | 'loyalty.account_not_suspended'
  | 'loyalty.account_full'
  | 'loyalty.not_enough_points';

type Outcome = Decision<Step[], AccountRefusal>;
type Request = Omit<Cause, 'kind'> & { readonly points: number };

/** Well inside what a JSON number holds exactly. */
const MAX_TOTAL = 1e15;

/** An account as it starts. It collects what its customer paid within the claim window. */
export function enrol(
  who: Pick<Account, 'id' | 'customerId'>,
  program: Program,
  now: Moment,
): Account {
  const earnsFrom = addPeriod(now, program.claimWindow, -1);
  const empty = { net: 0, lifetime: 0, entries: 0, lots: [], holds: [], suspensions: [] };
  return { ...who, ...empty, earnsFrom };
}

/** Brings points over from another system. They stand for every payment up to now. */
export function carryOver(
  account: Account,
  { net, lifetime }: Pick<Account, 'net' | 'lifetime'>,
  program: Program,
  now: Moment,
): Step[] {
  if (net === 0 && lifetime === 0) return [];
  const cause = { kind: 'import', at: now } as const;
  return [credit(account, { cause, points: net, lifetimeChange: lifetime }, program.expiryOf(now))];
}

export function accrue(account: Account, request: Request, program: Program): Outcome {
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  return grant(account, { ...request, kind: 'accrual' }, request.points, program);
}

export function redeem(account: Account, request: Request): Outcome {
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  return deduct(account, request.points, { ...request, kind: 'redemption' });
}

/** An operator's correction of the balance, either way. It works on a suspended account too. */
export function adjust(account: Account, request: Request, program: Program): Outcome {
  const cause = { ...request, kind: 'adjustment' } as const;
  return request.points > 0
    ? grant(account, cause, 0, program)
    : deduct(account, -request.points, cause);
}

export function suspend(account: Account, now: Moment): Outcome {
  if (isSuspended(account)) return refuse('loyalty.account_suspended');
  const suspensions = [...account.suspensions, { from: now, to: null }];
  return accept([{ type: 'suspended', account: { ...account, suspensions } }]);
}

export function reactivate(account: Account, now: Moment): Outcome {
  if (!isSuspended(account)) return refuse('loyalty.account_not_suspended');
  const suspensions = account.suspensions.map(({ from, to }) => ({ from, to: to ?? now }));
  return accept([{ type: 'reactivated', account: { ...account, suspensions } }]);
}

export function tooFewPoints(account: Account): Decision<never, 'loyalty.not_enough_points'> {
  const facts = { balance: balanceOf(account.net), available_points: availableIn(account) };
  return refuse('loyalty.not_enough_points', facts);
}

function grant(
  account: Account,
  cause: Cause & Request,
  lifetimeChange: number,
  program: Program,
): Outcome {
  const { points, at } = cause;
  if (Math.max(account.net, account.lifetime) + points > MAX_TOTAL) {
    return refuse('loyalty.account_full', { limit: MAX_TOTAL });
  }
  return accept([credit(account, { cause, points, lifetimeChange }, program.expiryOf(at))]);
}

function deduct(account: Account, points: number, cause: Cause): Outcome {
  if (points > availableIn(account)) return tooFewPoints(account);
  return accept([spend(account, points, cause)]);
}
