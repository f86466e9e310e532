import { timestamp, withoutFloatNoise } from '@doorstep/kernel';
import { z } from 'zod';
import { DECIMALS, exactly } from './domain/invoice.js';

const EXPECTED =
  'must be a number with at most 12 digits before its point and 6 after, such as 12.50';

function decimal(minDecimals: number): z.ZodType<string, string | number> {
  return z.union([z.string(), z.number()], { error: EXPECTED }).transform((given, context) => {
    const value = exactly(
      typeof given === 'number' ? withoutFloatNoise(given, DECIMALS) : given,
      minDecimals,
    );
    if (value !== null) return value;
    context.addIssue({ code: 'custom', message: EXPECTED });
    return z.NEVER;
  });
}

/** Both keep the exact value, in one spelling. */
export const [quantity, amount] = [decimal(0), decimal(2)];

const maybeText = z.string().nullable();

export const invoice = z.object({
  number: z.string(),
  ordered_at: timestamp.nullable(),
  delivery_type: maybeText,
  lines: z.array(
    z.object({
      line_code: maybeText,
      part_number: maybeText,
      quantity: z.string(),
      price: maybeText,
      discount: maybeText,
      extended: maybeText,
    }),
  ),
  subtotal: maybeText,
  taxes: maybeText,
  freight: maybeText,
  other_charges: maybeText,
  total: maybeText,
});

export const shortfalls = z.array(
  z.object({
    line: z.int().describe("Its place among the invoice's lines, from 1"),
    quantity: z.string().describe('What changed hands'),
    short_by: z.string(),
  }),
);
