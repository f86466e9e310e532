import { text, timestamp, withoutInvisibles } from '@doorstep/kernel';
import { loyaltyTransactionKind } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { MAX_POINTS } from '../program/domain/program.js';

export const accountStatus = z.enum(['active', 'suspended']);

export const customerId = text(128);
export const memberName = text(100);

const EMAIL = /^[^\s@\p{C}<>,;]+@[^\s@\p{C}<>,;.]+(\.[^\s@\p{C}<>,;.]+)+$/u;

export const email = z
  .string()
  .overwrite(withoutInvisibles)
  .trim()
  .min(5)
  .max(254)
  .refine(
    (address) => address.length > 254 || EMAIL.test(address),
    'must be one email address, such as member@example.com',
  );

export const points = z.int().min(1).max(MAX_POINTS);
export const orderRef = text(50);

export const enrolment = z.object({ customer_id: customerId, name: memberName, email });
export type Enrolment = z.output<typeof enrolment>;

export const memberDetails = z.strictObject({ name: memberName, email }).partial();
export type MemberDetails = z.output<typeof memberDetails>;

export const pointsRequest = z.object({ points, reason: text(200), order_ref: orderRef.nullish() });
export type PointsRequest = z.output<typeof pointsRequest>;

export const adjustment = pointsRequest.extend({
  points: z
    .int()
    .min(-MAX_POINTS)
    .max(MAX_POINTS)
    .refine((value) => value !== 0, 'must not be zero')
    .describe('Below zero to take points away'),
});

export const suspension = z.object({ reason: text(500) });
export type Suspension = z.output<typeof suspension>;

export const accountQuery = pageQuery(z.guid()).extend({
  email: text(300).optional(),
  customer_id: customerId.optional(),
  search: text(254)
    .optional()
    .describe('Part of a name or an email, in any case, with or without its accents'),
  status: accountStatus.optional(),
});
export type AccountQuery = z.output<typeof accountQuery>;

export const MAX_POSITION = 2 ** 31 - 1;

/** For a list whose rows are numbered from 1. */
export const numberedQuery = pageQuery(
  z.string().transform(Number).pipe(z.int().min(1).max(MAX_POSITION)),
);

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
