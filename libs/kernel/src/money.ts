import { z } from 'zod';
import { decimalsOf, MONEY_DECIMALS } from './currencies.js';

/** Ten-thousandths of the tenant's currency, whichever that is. Money is never a float. */
export type Money = bigint;

/** One dollar, yen or dinar. */
export const MONEY_SCALE: Money = 10n ** BigInt(MONEY_DECIMALS);

const AMOUNT = /^(\d{1,12})(?:\.(\d{1,4})0*)?$/;

/**
 * The decimal that a JSON number's sender meant: "29.98" for 29.979999999999997. A number that is
 * further than rounding error from any with so few decimals stays as it is.
 */
export function withoutFloatNoise(value: number, mostDecimals: number): string {
  // A number's shortest decimal form is what its sender wrote, so 0.29 reads as "0.29".
  if (Number(value.toFixed(mostDecimals)) === value) return String(value);
  // A difference keeps the error of its larger terms, so the bound is not only relative.
  const bound = 1e-9 + 8 * Number.EPSILON * Math.abs(value);
  for (let decimals = 0; decimals <= mostDecimals; decimals++) {
    const meant = Number(value.toFixed(decimals));
    // Some senders widen a 32-bit float, which makes 29.98 into 29.979999542236328.
    if (Math.abs(value - meant) <= bound || Math.fround(meant) === value) return String(meant);
  }
  return String(value);
}

/** Reads `"12.50"` or `12.5`. Null for a negative amount, or one finer than any currency. */
export function parseMoney(value: string | number): Money | null {
  const written = typeof value === 'number' ? withoutFloatNoise(value, MONEY_DECIMALS) : value;
  const [, whole, fraction = ''] = AMOUNT.exec(written) ?? [];
  return whole === undefined ? null : BigInt(whole + fraction.padEnd(MONEY_DECIMALS, '0'));
}

function written(amount: Money, leastDecimals: number): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(MONEY_DECIMALS + 1, '0');
  const fraction = digits.slice(-MONEY_DECIMALS).replace(/0+$/, '').padEnd(leastDecimals, '0');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -MONEY_DECIMALS)}${fraction && `.${fraction}`}`;
}

/** For programs, which may rely on two decimals at least: "1200.00", "1.50", "1.125". */
export function formatMoney(amount: Money): string {
  return written(amount, 2);
}

/** For people: "1200 JPY", "1.50 USD", "1.500 KWD". */
export function describeMoney(amount: Money, currency: string): string {
  return `${written(amount, decimalsOf(currency))} ${currency}`;
}

/** What is left when anything finer than the currency's smallest unit is dropped. */
export function roundDownTo(currency: string, amount: Money): Money {
  return amount - (amount % 10n ** BigInt(MONEY_DECIMALS - decimalsOf(currency)));
}

export function fitsCurrency(currency: string, amount: Money): boolean {
  return roundDownTo(currency, amount) === amount;
}

let currencyInUse: string | undefined;

/**
 * Holds each `money` field that `parse` meets to this currency's decimals. Zod hands a schema no
 * context, and parsing is synchronous, so a variable carries it. What was stored is parsed outside
 * of this, and so keeps its value.
 */
export function inCurrency<T>(currency: string | undefined, parse: () => T): T {
  const outer = currencyInUse;
  currencyInUse = currency;
  try {
    return parse();
  } finally {
    currencyInUse = outer;
  }
}

function expectation(): string {
  const expected = 'must be an amount of zero or more';
  if (currencyInUse === undefined) return `${expected} with at most ${MONEY_DECIMALS} decimals`;
  const decimals = decimalsOf(currencyInUse);
  const example = written(roundDownTo(currencyInUse, (25n * MONEY_SCALE) / 2n), decimals);
  return `${expected} in ${currencyInUse}, which has ${decimals || 'no'} decimals, such as "${example}"`;
}

const stringOrNumber = z.union([z.string(), z.number()], { error: expectation });

function read(value: string | number, context: z.RefinementCtx): Money {
  const amount = parseMoney(value);
  if (amount !== null && (!currencyInUse || fitsCurrency(currencyInUse, amount))) return amount;
  context.addIssue({ code: 'custom', message: expectation() });
  return z.NEVER;
}

/** An amount in a request. */
export const money = stringOrNumber.transform(read);

/** Checked like `money`, but passed on as it was sent. */
export const moneyAsSent = stringOrNumber.superRefine(
  (value, context) => void read(value, context),
);

/** An amount in an answer or an event, as `formatMoney` writes it. */
export const moneyText = z.string().regex(/^-?\d+\.\d{2,4}$/);

const CENT = MONEY_SCALE / 100n;

/** For the columns that 0.1.0 reads as hundredths. What is finer goes into a column beside each. */
export function splitCents(amount: Money): [cents: bigint, rest: number] {
  return [amount / CENT, Number(amount % CENT)];
}

export function joinCents(cents: bigint, rest = 0): Money {
  return cents * CENT + BigInt(rest);
}

const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

export const currency = z
  .string()
  .refine((code) => CURRENCIES.has(code), 'must be an ISO 4217 code in capitals, such as USD');
