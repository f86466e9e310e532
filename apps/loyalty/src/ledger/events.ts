import {
  type Fact,
  loyaltyAccountEnrolled,
  loyaltyAccountReactivated,
  loyaltyAccountSuspended,
  loyaltyAccountUpdated,
  loyaltyPointsAccrued,
  loyaltyPointsAdjusted,
  loyaltyPointsExpired,
  loyaltyPointsRedeemed,
  loyaltyPointsReversed,
} from '@doorstep/messages';
import { type Account, balanceOf, debtOf } from '../accounts/domain/account.js';
import type { Moment } from '../program/domain/period.js';
import type { Program } from '../program/domain/program.js';
import type { Posting } from './ledger-store.js';

const ACCOUNT_EVENTS = {
  enrolled: loyaltyAccountEnrolled,
  updated: loyaltyAccountUpdated,
  suspended: loyaltyAccountSuspended,
  reactivated: loyaltyAccountReactivated,
};

const POINTS_EVENTS = {
  payment: loyaltyPointsAccrued,
  accrual: loyaltyPointsAccrued,
  redemption: loyaltyPointsRedeemed,
  refund: loyaltyPointsReversed,
  cancellation: loyaltyPointsReversed,
  correction: loyaltyPointsReversed,
  expiry: loyaltyPointsExpired,
  expiry_reversal: loyaltyPointsAdjusted,
  adjustment: loyaltyPointsAdjusted,
  import: loyaltyPointsAdjusted,
};

export function accountFact(type: keyof typeof ACCOUNT_EVENTS, account: Account, at: Moment): Fact {
  const payload = { account_id: account.id, customer_id: account.customerId };
  return ACCOUNT_EVENTS[type].of(payload, new Date(at));
}

export function pointsFact({ id, account, entry }: Posting, program: Program): Fact {
  const { kind, orderRef, at } = entry.cause;
  const event = POINTS_EVENTS[kind];
  const payload = {
    account_id: account.id,
    customer_id: account.customerId,
    transaction_id: id,
    kind,
    points: event === loyaltyPointsAdjusted ? entry.points : Math.abs(entry.points),
    balance: balanceOf(account.net),
    debt: debtOf(account.net),
    lifetime_points: account.lifetime,
    tier: program.tierOf(account.lifetime)?.name ?? null,
    order_ref: orderRef ?? null,
  };
  return event.of(payload, new Date(at));
}
