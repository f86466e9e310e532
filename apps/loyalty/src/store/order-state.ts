// An order's `state` column. A row is kept for every bill, so it holds lists and no field names.
import { z } from 'zod';
import { type Earning, type Mention, type Order, type OrderKey } from '../domain/order.js';
import { type Payment, type Refund, STANDINGS } from '../domain/order.js';

const [word, number] = [z.string(), z.number()];
const cents = word.transform(BigInt);

const mention = z
  .tuple([word, number, number])
  .transform(([value, weight, at]): Mention => ({ value, weight, at }))
  .nullable();

const packMention = (said: Mention | null): z.input<typeof mention> =>
  said && [said.value, said.weight, said.at];

const earning = z
  .tuple([word, word, number.nullable(), number])
  .transform(([customerId, multiplier, expiresAt, points]): Earning => {
    return { customerId, multiplier, expiresAt, points };
  })
  .nullable();

const packEarning = (earned: Earning | null): z.input<typeof earning> =>
  earned && [earned.customerId, earned.multiplier, earned.expiresAt, earned.points];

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

const packPayment = (paid: Payment): z.input<typeof payment> => [
  [paid.id, paid.hasRef, String(paid.amount), String(paid.tip), paid.paidAt, paid.heardAt],
  [paid.customerId, paid.locationId, paid.programVersion, paid.standing, packEarning(paid.earning)],
];

const refund = z
  .tuple([word, cents, number, word.nullable()])
  .transform(([id, amount, at, transactionRef]): Refund => ({ id, amount, at, transactionRef }));

const packRefund = (given: Refund): z.input<typeof refund> => [
  given.id,
  String(given.amount),
  given.at,
  given.transactionRef,
];

export const orderState = z
  .tuple([mention, mention, z.boolean(), z.array(payment), z.array(refund)])
  .transform(([customer, location, cancelled, payments, refunds]): Omit<Order, keyof OrderKey> => {
    return { customer, location, cancelled, payments, refunds };
  });

export const packOrder = (order: Order): z.input<typeof orderState> => [
  packMention(order.customer),
  packMention(order.location),
  order.cancelled,
  order.payments.map(packPayment),
  order.refunds.map(packRefund),
];
