import { likelyCountry, usableTimeZone } from '@doorstep/kernel';

export interface Locale {
  readonly timeZone: string;
  readonly currency: string;
  readonly country: string | null;
}

/** What to compute with, from what a tenant's row holds. */
export function localeOf({ timeZone, currency, country }: Locale): Locale {
  return {
    timeZone: usableTimeZone(timeZone),
    currency,
    country: country ?? likelyCountry(timeZone, currency),
  };
}
