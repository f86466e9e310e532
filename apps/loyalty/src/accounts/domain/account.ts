// An account begins at enrolment and never ends. Its points change only by an entry in its ledger,
// and every entry is made by `post`, so the two cannot disagree.
import type { LoyaltyTransactionKind } from '@doorstep/messages';
import type { Hold } from '../../holds/domain/hold.js';
import { add, type Lot, take, writeOffExpired } from '../../ledger/domain/lots.js';
import type { Moment } from '../../program/domain/period.js';

export interface Account {
  readonly id: string;
  readonly customerId: string;
  /** The sum of the ledger: the balance, or below zero the debt. */
  readonly net: number;
  readonly lifetime: number;
  readonly entries: number;
  readonly lots: readonly Lot[];
  /** Those that are open. */
  readonly holds: readonly Hold[];
  readonly suspensions: readonly { readonly from: Moment; readonly to: Moment | null }[];
  /** Payments that were received before this earn it nothing. */
  readonly earnsFrom: Moment;
}

export interface Cause {
  readonly kind: LoyaltyTransactionKind;
  readonly at: Moment;
  readonly orderRef?: string | null | undefined;
  readonly reason?: string | null | undefined;
}

export interface Entry {
  readonly cause: Cause;
  readonly points: number;
  readonly lifetimeChange: number;
}

/** One thing that happened, with the account as it left it. */
export type Step = { readonly account: Account } & (
  | { readonly type: 'enrolled' | 'updated' | 'suspended' | 'reactivated' }
  | { readonly type: 'posted'; readonly entry: Entry }
  | { readonly type: 'hold'; readonly hold: Hold }
);

export const balanceOf = (net: number): number => Math.max(0, net);
export const debtOf = (net: number): number => Math.max(0, -net);
export const heldIn = ({ holds }: Account): number =>
  holds.reduce((n, { points }) => n + points, 0);
export const availableIn = (account: Account): number => balanceOf(account.net - heldIn(account));
export const isSuspended = (account: Account): boolean => account.suspensions.at(-1)?.to === null;

export function accountAfter(account: Account, steps: readonly Step[]): Account {
  return steps.at(-1)?.account ?? account;
}

export function post(account: Account, entry: Entry, lots: readonly Lot[]): Step {
  const net = account.net + entry.points;
  const lifetime = account.lifetime + entry.lifetimeChange;
  const entries = account.entries + 1;
  return { type: 'posted', entry, account: { ...account, net, lifetime, entries, lots } };
}

/** Adds points. A debt is settled first. */
export function credit(account: Account, entry: Entry, expiresAt: Moment | null): Step {
  const gained = balanceOf(account.net + entry.points) - balanceOf(account.net);
  return post(account, entry, add(account.lots, gained, expiresAt));
}

/** Uses points up, oldest first. They still count as earned. */
export function spend(account: Account, points: number, cause: Cause): Step {
  return post(account, { cause, points: -points, lifetimeChange: 0 }, take(account.lots, points));
}

/** Undoes an earning that went into the lot of `expiresAt`. What was spent of it becomes debt. */
export function takeBack(
  account: Account,
  { points, expiresAt }: { points: number; expiresAt: Moment | null },
  cause: Cause,
): Step[] {
  const entry = { cause, points: -points, lifetimeChange: -points };
  const isItsLot = (lot: Lot): boolean => lot.expiresAt === expiresAt;
  const expired = writeOffExpired(account.lots, points, expiresAt);
  const steps: Step[] = [];
  if (expired.points > 0) {
    const undone = { ...cause, kind: 'expiry_reversal' } as const;
    const reversal = { cause: undone, points: expired.points, lifetimeChange: 0 };
    steps.push(credit({ ...account, lots: expired.lots }, reversal, expiresAt));
  }
  const whole = accountAfter(account, steps);
  return [...steps, post(whole, entry, take(whole.lots, points, isItsLot))];
}
