// A geocoder nearly always answers something. Only a house that agrees with the address is trusted.
import { distanceMetres, type Position, postalCodeKey } from '@doorstep/kernel';
import { type Address, withoutUnit, wordsOf } from './address.js';

/** Further than a restaurant delivers. */
const TOO_FAR_METRES = 100_000;
/** A house and the shop in it are one place. */
const SAME_PLACE_METRES = 300;

export interface Candidate extends Position {
  readonly houseNumber: string | null;
  readonly street: string | null;
  readonly postalCode: string | null;
  /** Its city, town, district and the like, the likeliest to be written first. */
  readonly places: readonly string[];
}

/** Stored and shown as it is. With nothing found it has only its doubt. */
export type GeocoderMatch = Readonly<{
  label: string | null;
  latitude: number | null;
  longitude: number | null;
  doubt: string | null;
}>;

/** `rd` for `road`, `n` for `north`, `hauptstr` for `hauptstrasse`. A number is never shortened. */
function abbreviates(short: string, long: string): boolean {
  if (/\d/.test(short + long)) return parseInt(short) === parseInt(long);
  let at = -1;
  return (
    long.startsWith(short.charAt(0)) &&
    Array.from(short).every((letter) => (at = long.indexOf(letter, at + 1)) >= 0)
  );
}

function isSameName(typed: readonly string[], found: readonly string[]): boolean {
  const agree = (a: string, b: string): boolean =>
    a === b || abbreviates(a, b) || abbreviates(b, a);
  const missing = found.filter((word) => !typed.some((each) => agree(each, word)));
  // "12 Main" may leave out "Street", but "12 Oak Street" is not "12 Elm Street".
  const isAllUsed =
    typed.length > 0 && typed.every((each) => found.some((word) => agree(each, word)));
  return found.length > 0 && (missing.length === 0 || (missing.length === 1 && isAllUsed));
}

function doubtAbout(candidate: Candidate, address: Address, near: Position | null): string | null {
  const typed = wordsOf(withoutUnit(address.street ?? ''));
  const number = wordsOf(candidate.houseNumber);
  if (number.length === 0) return 'It is not a house, only a street or an area.';
  const isNumber = (word: string): boolean => number.includes(word) || word === number.join('');
  if (!typed.some((word) => /\d/.test(word) && isNumber(word)))
    return 'It has another house number.';
  if (
    !isSameName(
      typed.filter((word) => !isNumber(word)),
      wordsOf(candidate.street),
    )
  )
    return 'It is on another street.';

  const [given, known] = [
    postalCodeKey(address.postalCode ?? ''),
    postalCodeKey(candidate.postalCode ?? ''),
  ];
  if (given && known) {
    if (!given.startsWith(known) && !known.startsWith(given)) return 'It has another postal code.';
  } else if (address.city && candidate.places.length > 0) {
    const city = wordsOf(address.city);
    if (!candidate.places.some((place) => isSameName(city, wordsOf(place))))
      return 'It is in another town.';
  }
  return near && distanceMetres(near, candidate) > TOO_FAR_METRES
    ? 'It is over 100 km from the restaurant.'
    : null;
}

export function judge(
  candidates: readonly Candidate[],
  address: Address,
  near: Position | null,
): GeocoderMatch {
  const fitting = candidates.filter((candidate) => doubtAbout(candidate, address, near) === null);
  const best = fitting[0] ?? candidates[0];
  if (!best) return { label: null, latitude: null, longitude: null, doubt: 'Nothing was found.' };
  const isAmbiguous = fitting.some((other) => distanceMetres(other, best) > SAME_PLACE_METRES);
  const house = [best.houseNumber, best.street].filter(Boolean).join(' ');
  return {
    label: [house, best.places[0], best.postalCode].filter(Boolean).join(', ') || null,
    latitude: best.latitude,
    longitude: best.longitude,
    doubt: isAmbiguous ? 'Several places have this address.' : doubtAbout(best, address, near),
  };
}
