import { freeText, money, moneyText, timestamp } from '@doorstep/kernel';
import { PAYMENT_METHODS } from '@doorstep/messages';
import { z } from 'zod';

export const count = z.object({
  counted: money.describe('The cash that the driver hands in, without their tips'),
  expected: money
    .nullish()
    .describe('What was shown. It is refused if a payment has come in since.'),
  note: freeText(500).nullish(),
});
export type Count = z.output<typeof count>;

const stop = z.object({ delivery_order_id: z.guid(), order_id: z.string() });

export const cashUpView = z
  .object({
    shift_id: z.guid(),
    driver_id: z.string(),
    payments: z.array(
      stop.extend({
        method: z.enum(PAYMENT_METHODS),
        amount: moneyText,
        tip: moneyText.nullable(),
      }),
    ),
    unpaid: z
      .array(stop.extend({ amount_due: moneyText }))
      .describe('Delivered in the shift, with something still due'),
    expected: moneyText.describe('The cash payments, without tips'),
    card: moneyText,
    tips: moneyText,
    counted: moneyText.nullable(),
    difference: moneyText.nullable().describe('Negative if cash is missing'),
    note: z.string().nullable(),
    cashed_up_at: timestamp.nullable(),
  })
  .meta({ id: 'CashUp' });
export type CashUpView = z.output<typeof cashUpView>;
