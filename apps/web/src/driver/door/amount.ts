import { decimalsOf } from '@doorstep/kernel';

/**
 * An amount that the driver typed, or null for none. It is checked here, since the server may only
 * see it hours later. Work that an earlier version downloaded names no currency.
 */
export function typedAmount(
  typed: string,
  currency: string | undefined,
  what: string,
): string | null {
  const amount = typed.trim().replace(',', '.');
  if (amount === '') return null;
  const decimals = currency === undefined ? 2 : decimalsOf(currency);
  const match = /^\d{1,9}(?:\.(\d+))?$/.exec(amount);
  if (match && (match[1] ?? '').length <= decimals) return amount;
  throw new Error(`Write ${what} like ${decimals === 0 ? '350' : (3.5).toFixed(decimals)}.`);
}
