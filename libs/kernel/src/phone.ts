import {
  isSupportedCountry,
  parsePhoneNumberFromString,
  type PhoneNumber,
} from 'libphonenumber-js';
import { withAsciiDigits } from './text.js';

function inPlainCharacters(typed: string): string {
  return withAsciiDigits(typed.normalize('NFKC'))
    .replace(/[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, '')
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
  const readingsOf = (text: string): PhoneNumber[] =>
    [text, text.replace(/^\(?00/, '+')].flatMap(
      (form) => parsePhoneNumberFromString(form, home) ?? [],
    );
  // Of two numbers, the first. It is held to more than its length, since a slash can also end an area code.
  const [first = ''] = plain.split(/[/|;,]| or /i);
  const phone =
    readingsOf(plain).find((each) => each.isPossible()) ??
    readingsOf(first).find((each) => each.isValid());
  if (!phone) return null;
  return phone.ext ? `${phone.number};ext=${phone.ext}` : phone.number;
}
