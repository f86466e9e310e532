import { isSupportedCountry, parsePhoneNumberFromString } from 'libphonenumber-js';

const DIGIT = /\p{Nd}/u;

/** Unicode keeps each script's digits in order from zero, in runs of ten that may adjoin. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first -= 1;
  return String((code - first) % 10);
}

function inPlainCharacters(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/\p{Nd}/gu, asciiDigit)
    .replace(/\p{Pd}/gu, '-')
    .replace(/\s+/gu, ' ')
    .trim();
}

/** The digits of a typed phone, in whatever script they were typed, as 0 to 9. */
export function phoneDigits(typed: string): string {
  return inPlainCharacters(typed).replace(/\D/g, '');
}

/**
 * What follows `tel:` in a link that calls this phone (RFC 3966): E.164, and `;ext=12` for an
 * extension. Null if it cannot be a number. `country` is an ISO 3166 code, and is needed only by
 * a number with no `+`. Only the length is checked, since ranges open faster than lists of them.
 */
export function dialable(
  typed: string | null | undefined,
  country: string | null | undefined,
): string | null {
  if (!typed) return null;
  const plain = inPlainCharacters(typed).replace(/^(?:tel|callto|sms):\/* ?/i, '');
  const code = country?.toUpperCase() ?? '';
  const home = isSupportedCountry(code) ? code : undefined;
  // Most of the world dials 00 for +, and no national number of the rest starts with it.
  for (const form of [plain, plain.replace(/^\(?00/, '+')]) {
    const phone = parsePhoneNumberFromString(form, home);
    if (phone?.isPossible()) return phone.ext ? `${phone.number};ext=${phone.ext}` : phone.number;
  }
  return null;
}
