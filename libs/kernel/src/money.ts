import { z } from 'zod';

/** Hundredths of the tenant's currency unit. Money is never a float. */
export type Cents = bigint;

const AMOUNT = /^(\d{1,12})(?:\.(\d{1,2})0*)?$/;

/** Reads `"12.50"` or `12.5`. Null for a negative amount or a fraction of a cent. */
export function parseMoney(value: string | number): Cents | null {
  // A number's shortest decimal form is what its sender wrote, so 0.29 reads as "0.29".
  const [, whole, fraction = ''] = AMOUNT.exec(String(value)) ?? [];
  return whole === undefined ? null : BigInt(whole + fraction.padEnd(2, '0'));
}

export function formatMoney(amount: Cents): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(3, '0');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

const EXPECTED = 'must be an amount of zero or more with at most two decimals, such as "12.50"';

/** An amount in a request, read as cents. */
export const money = z
  .union([z.string(), z.number()], { error: EXPECTED })
  .transform((value, context) => {
    const amount = parseMoney(value);
    if (amount !== null) return amount;
    context.addIssue({ code: 'custom', message: EXPECTED });
    return z.NEVER;
  });

/** An amount in an answer or an event, as `formatMoney` writes it. */
export const moneyText = z.string().regex(/^-?\d+\.\d{2}$/);

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

export const currency = z
  .string()
  .refine((code) => CURRENCIES.has(code), 'must be an ISO 4217 code in capitals, such as USD');
