import { money, text } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { MAX_POINTS } from '../domain/program.js';
import { holdStatus } from '../store/hold-store.js';
import { accountStatus } from './views.js';

export const customerId = text(128);
export const memberName = text(100);

const EMAIL = /^[^\s@\p{C}<>,;]+@[^\s@\p{C}<>,;.]+(\.[^\s@\p{C}<>,;.]+)+$/u;

export const email = z
  .string()
  .trim()
  .min(5)
  .max(254)
  .refine(
    (address) => address.length > 254 || EMAIL.test(address),
    'must be one email address, such as member@example.com',
  );

const points = z.int().min(1).max(MAX_POINTS);
const orderRef = text(50);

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

export const claimRequest = z.object({
  order_ref: orderRef.describe("The bill's tableOrderId"),
  transaction_ref: text(200).optional().describe('Picks one payment of a split bill'),
  amount: money.optional().describe('Picks one payment of a split bill. Without the tip.'),
});
export type ClaimRequest = z.output<typeof claimRequest>;

export const holdRequest = pointsRequest.extend({
  reason: text(200).optional(),
  ttl_seconds: z.int().min(1).max(86_400).default(900),
});
export type HoldRequest = z.output<typeof holdRequest>;

// Strict, because a misspelt `points` would spend the whole hold.
export const capture = z.strictObject({
  points: points.optional().describe('All of the hold unless set. The rest is released.'),
});
export type Capture = z.output<typeof capture>;

export const accountQuery = pageQuery(z.guid()).extend({
  email: text(300).optional(),
  customer_id: customerId.optional(),
  search: text(254).optional().describe('Part of a name or an email, in any case'),
  status: accountStatus.optional(),
});
export type AccountQuery = z.output<typeof accountQuery>;

export const holdQuery = pageQuery(z.guid()).extend({ status: holdStatus.optional() });
export type HoldQuery = z.output<typeof holdQuery>;

export const MAX_POSITION = 2 ** 31 - 1;

/** For a list whose rows are numbered from 1. */
export const numberedQuery = pageQuery(
  z.string().transform(Number).pipe(z.int().min(1).max(MAX_POSITION)),
);

export const paymentQuery = z.object({ order_ref: orderRef });
export type PaymentQuery = z.output<typeof paymentQuery>;
