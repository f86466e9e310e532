// No event here carries a name, an email or a reason that someone typed, since those can be erased.
import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

export const loyaltyTransactionKind = z.enum([
  'payment',
  'accrual',
  'redemption',
  'refund',
  'cancellation',
  'correction',
  'expiry',
  'expiry_reversal',
  'adjustment',
  'import',
]);
export type LoyaltyTransactionKind = z.output<typeof loyaltyTransactionKind>;

export const loyaltyProgram = z.object({
  version: z.int().describe('0 until the programme is first changed'),
  enabled: z.boolean(),
  points_per_unit: z.string().describe('Points for one unit of currency, as a decimal'),
  include_tips: z.boolean(),
  location_ids: z.array(z.string()).nullable().describe('Null means every location'),
  expire_after: z.string().nullable().describe('An ISO 8601 duration. Null means never.'),
  claim_window: z.string().describe('An ISO 8601 duration'),
  tiers: z.array(
    z.object({ name: z.string(), min_lifetime_points: z.int(), multiplier: z.string() }),
  ),
});
export type LoyaltyProgram = z.output<typeof loyaltyProgram>;

const account = z.object({ account_id: z.guid(), customer_id: z.string() });

const transaction = account.extend({
  transaction_id: z.guid(),
  kind: loyaltyTransactionKind,
  points: z.int().describe('How many. Only an adjustment has a sign.'),
  balance: z.int().describe('The new balance'),
  debt: z.int(),
  lifetime_points: z.int(),
  tier: z.string().nullable(),
  order_ref: z.string().nullable(),
});

const hold = account.extend({
  hold_id: z.guid(),
  points: z.int(),
  balance: z.int(),
  available_points: z.int(),
  order_ref: z.string().nullable(),
  expires_at: timestamp,
});

const ofAccount = {
  topic: TOPICS.loyalty,
  key: (payload: { account_id: string }): string => payload.account_id,
};

export const loyaltyAccountEnrolled = defineEvent({
  ...ofAccount,
  type: 'loyalty.account_enrolled',
  summary: 'A customer became a member, with an active account and no points.',
  payload: account,
});

export const loyaltyAccountUpdated = defineEvent({
  ...ofAccount,
  type: 'loyalty.account_updated',
  summary: "A member's name or email changed.",
  payload: account,
});

export const loyaltyAccountSuspended = defineEvent({
  ...ofAccount,
  type: 'loyalty.account_suspended',
  summary: 'An account can no longer earn or spend.',
  payload: account,
});

export const loyaltyAccountReactivated = defineEvent({
  ...ofAccount,
  type: 'loyalty.account_reactivated',
  summary: 'A suspension ended.',
  payload: account,
});

export const loyaltyPointsAccrued = defineEvent({
  ...ofAccount,
  type: 'loyalty.points_accrued',
  summary: 'A payment or an accrual earned points.',
  payload: transaction,
});

export const loyaltyPointsRedeemed = defineEvent({
  ...ofAccount,
  type: 'loyalty.points_redeemed',
  summary: 'Points were spent, directly or by capturing a hold.',
  payload: transaction,
});

export const loyaltyPointsReversed = defineEvent({
  ...ofAccount,
  type: 'loyalty.points_reversed',
  summary: 'Points that a payment earned were taken back.',
  payload: transaction,
});

export const loyaltyPointsExpired = defineEvent({
  ...ofAccount,
  type: 'loyalty.points_expired',
  summary: 'Points were not spent in time.',
  payload: transaction,
});

export const loyaltyPointsAdjusted = defineEvent({
  ...ofAccount,
  type: 'loyalty.points_adjusted',
  summary: 'An operator or an import changed a balance, or a refund undid an expiry.',
  payload: transaction,
});

export const loyaltyHoldPlaced = defineEvent({
  ...ofAccount,
  type: 'loyalty.hold_placed',
  summary: 'A checkout reserved points.',
  payload: hold,
});

export const loyaltyHoldCaptured = defineEvent({
  ...ofAccount,
  type: 'loyalty.hold_captured',
  summary: 'A checkout spent points that it had reserved.',
  payload: hold,
});

export const loyaltyHoldReleased = defineEvent({
  ...ofAccount,
  type: 'loyalty.hold_released',
  summary: 'A checkout gave reserved points back.',
  payload: hold,
});

export const loyaltyHoldExpired = defineEvent({
  ...ofAccount,
  type: 'loyalty.hold_expired',
  summary: 'Nobody settled a hold in time, and its points are free again.',
  payload: hold,
});

export const loyaltyProgramChanged = defineEvent({
  type: 'loyalty.program_changed',
  topic: TOPICS.loyalty,
  summary: 'Payments from now on earn on these terms.',
  payload: loyaltyProgram,
  key: () => 'program',
});
