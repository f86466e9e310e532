import { decimalsOf, MONEY_DECIMALS } from '@doorstep/kernel';

export function price(amount: string, currency: string): string {
  const digits = {
    minimumFractionDigits: decimalsOf(currency),
    maximumFractionDigits: MONEY_DECIMALS,
  };
  return Number(amount).toLocaleString([], { style: 'currency', currency, ...digits });
}
