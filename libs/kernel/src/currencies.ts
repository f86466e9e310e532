import { data } from 'currency-codes';

/** The most that ISO 4217 gives any currency. */
export const MONEY_DECIMALS = 4;

// Not Intl's digits, which are CLDR's and follow usage: it gives IQD none, where ISO 4217 gives 3.
const DECIMALS = new Map(data.map(({ code, digits }) => [code, digits]));

/** How many decimals ISO 4217 gives a currency. The codes that our copy of its list lacks have 2. */
export function decimalsOf(currency: string): number {
  return DECIMALS.get(currency) ?? 2;
}
