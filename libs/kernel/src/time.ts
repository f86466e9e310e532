import { z } from 'zod';

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

// Section 5.6 allows a lower-case "t" and "z".
const RFC_3339 = new RegExp(z.regexes.datetime({ offset: true }), 'i');

/** Reads an RFC 3339 time. Null if it has no offset or names no real moment, like 30 February. */
export function parseInstant(value: string): Date | null {
  if (!RFC_3339.test(value)) return null;
  const date = new Date(value.toUpperCase());
  // An offset can carry a time out of the years that can be stored and written back.
  return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : null;
}

/** An RFC 3339 time that stays text, as in an answer or an event. */
export const timestamp = z
  .string()
  .refine(
    (value) => parseInstant(value) !== null,
    'must be a real RFC 3339 time with an offset, such as 2026-03-01T18:30:00Z',
  )
  .meta({ format: 'date-time' });

/** An RFC 3339 time, read as a Date. */
export const instant = timestamp.transform((value) => new Date(value.toUpperCase()));

export function plusSeconds(from: Date, seconds: number): Date {
  return new Date(from.getTime() + seconds * SECOND_MS);
}
