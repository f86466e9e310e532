import { moneyText, timestamp } from '@doorstep/kernel';
import { loyaltyProgram, loyaltyTransactionKind } from '@doorstep/messages';
import { z } from 'zod';
import { CHANNELS, STANDINGS } from '../domain/order.js';
import { holdStatus } from '../store/hold-store.js';

export const accountStatus = z.enum(['active', 'suspended']);

export const transactionView = z.object({
  id: z.guid(),
  kind: loyaltyTransactionKind,
  points: z
    .int()
    .describe("Signed. An account's transactions add up to its balance less its debt."),
  lifetime_change: z.int().describe("These add up to the account's lifetime points"),
  balance: z.int().describe('After this transaction'),
  debt: z.int().describe('After this transaction'),
  reason: z.string(),
  order_ref: z.string().nullable(),
  occurred_at: timestamp,
  recorded_at: timestamp,
});
export type TransactionView = z.output<typeof transactionView>;

export const accountView = z.object({
  id: z.guid(),
  customer_id: z.string(),
  name: z.string().nullable(),
  email: z.string().nullable(),
  status: accountStatus,
  suspension_reason: z.string().nullable(),
  balance: z.int().describe('Never below zero. It includes the points that are held.'),
  held_points: z.int(),
  available_points: z.int().describe('What can be redeemed or held now'),
  debt: z.int().describe('Points that were spent and then taken back. Earnings settle it first.'),
  lifetime_points: z.int(),
  tier: z.string().nullable(),
  next_expiry: z.object({ points: z.int(), at: timestamp }).nullable(),
  enrolled_at: timestamp,
  recent_transactions: z.array(transactionView).describe('The last ten, newest first'),
});
export type AccountView = z.output<typeof accountView>;
export type AccountSummary = Omit<AccountView, 'recent_transactions'>;

export const holdView = z.object({
  id: z.guid(),
  account_id: z.guid(),
  status: holdStatus,
  points: z.int(),
  captured_points: z.int(),
  reason: z.string().nullable(),
  order_ref: z.string().nullable(),
  expires_at: timestamp,
});
export type HoldView = z.output<typeof holdView>;

export const paymentView = z.object({
  channel: z.enum(CHANNELS),
  order_ref: z.string(),
  transaction_ref: z.string().nullable(),
  customer_id: z.string().nullable(),
  location_id: z.string().nullable(),
  amount: moneyText,
  tip: moneyText,
  refunded: moneyText,
  paid_at: timestamp,
  standing: z.enum(STANDINGS).describe('`earned`, or why it did not'),
  program_version: z.int(),
  multiplier: z.string().nullable(),
  points: z.int().describe('After refunds'),
});
export type PaymentView = z.output<typeof paymentView>;

export const programView = loyaltyProgram.extend({ effective_at: timestamp.nullable() });
export type ProgramView = z.output<typeof programView>;

export const importReport = z.object({
  dry_run: z.boolean(),
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  points: z.int().describe("The sum of the new accounts' opening balances"),
  ignored_columns: z.array(z.string()),
  warnings: z.array(z.string()),
});
export type ImportReport = z.output<typeof importReport>;
