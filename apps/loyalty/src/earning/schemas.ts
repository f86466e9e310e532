import { identifier, money, moneyText, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { orderRef } from '../accounts/schemas.js';
import { CHANNELS, STANDINGS } from './domain/order.js';

export const claimRequest = z.object({
  order_ref: orderRef.describe("The bill's tableOrderId"),
  location_id: identifier(128).optional().describe('Picks one of the bills that share a number'),
  transaction_ref: identifier(200).optional().describe('Picks one payment of a split bill'),
  amount: money.optional().describe('Picks one payment of a split bill. Without the tip.'),
});
export type ClaimRequest = z.output<typeof claimRequest>;

export const paymentQuery = z.object({ order_ref: orderRef });
export type PaymentQuery = z.output<typeof paymentQuery>;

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
