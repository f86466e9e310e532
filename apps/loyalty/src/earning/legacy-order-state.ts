// An order's `state` as version 0.1.0 wrote it: lists, with no field names. It is only ever read.
import { joinCents } from '@doorstep/kernel';
import { z } from 'zod';
import {
  type Earning,
  type Order,
  type OrderKey,
  type Payment,
  type RankedValue,
  type Refund,
  STANDINGS,
} from './domain/order.js';

const [word, number] = [z.string(), z.number()];
const cents = word.transform((hundredths) => joinCents(BigInt(hundredths)));

const mention = z
  .tuple([word, number, number])
  .transform(([value, weight, at]): RankedValue => ({ value, weight, at }))
  .nullable();

const earning = z
  .tuple([word, word, number.nullable(), number])
  .transform(([customerId, multiplier, expiresAt, points]): Earning => {
    return { customerId, multiplier, expiresAt, points };
  })
  .nullable();

const payment = z
  .tuple([
    z.tuple([word, z.boolean(), cents, cents, number, number]),
    z.tuple([word.nullable(), word.nullable(), number, z.enum(STANDINGS), earning]),
  ])
  .transform(([fixed, settled]): Payment => {
    const [id, hasRef, amount, tip, paidAt, heardAt] = fixed;
    const [customerId, locationId, programVersion, standing, earning] = settled;
    const terms = { customerId, locationId, programVersion, standing, earning };
    return { id, hasRef, amount, tip, paidAt, heardAt, ...terms };
  });

const refund = z
  .tuple([word, cents, number, word.nullable()])
  .transform(([id, amount, at, transactionRef]): Refund => ({
    id,
    amount,
    at,
    transactionRef,
    locationId: null,
  }));

export const legacyOrderState = z
  .tuple([mention, mention, z.boolean(), z.array(payment), z.array(refund)])
  .transform(
    ([customer, location, cancelled, payments, refunds]): Omit<Order, keyof OrderKey | 'scope'> => {
      return { customer, location, cancelled, payments, refunds };
    },
  );
