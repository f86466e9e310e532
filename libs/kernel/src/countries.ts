import { getCountries } from 'libphonenumber-js';
import { z } from 'zod';

/** Node 20 has the property, and later versions have the method. */
type LocaleInfo = Intl.Locale & { getTimeZones?(): string[] | undefined; timeZones?: string[] };

function isCountry(code: string): boolean {
  return getCountries().some((each) => each === code);
}

export const country = z
  .string()
  .refine(isCountry, 'must be an ISO 3166 country code in capitals, such as US');

const countriesByZone = new Map<string, string | undefined>();

function countryOfZone(timeZone: string): string | undefined {
  if (!countriesByZone.has(timeZone)) {
    const canonical = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    const code = getCountries().find((each) => {
      const locale: LocaleInfo = new Intl.Locale(`und-${each}`);
      return (locale.getTimeZones?.() ?? locale.timeZones)?.includes(canonical);
    });
    countriesByZone.set(timeZone, code);
  }
  return countriesByZone.get(timeZone);
}

/** For a tenant that has named none. A national currency's code begins with its country's. */
export function likelyCountry(timeZone: string, currency: string): string | null {
  const ofCurrency = currency.slice(0, 2);
  return countryOfZone(timeZone) ?? (isCountry(ofCurrency) ? ofCurrency : null);
}
