import { Temporal } from 'temporal-polyfill';
import { z } from 'zod';

function temporalKnows(name: string): boolean {
  try {
    Temporal.Now.zonedDateTimeISO(name);
    return true;
  } catch {
    return false;
  }
}

/** The IANA zone that Intl means by a name. It also knows Java's abbreviations, such as `CST`. */
function meantByIntl(name: string): string | null {
  // Intl and Temporal both take a bare offset, which would never follow daylight saving.
  if (!/^[A-Za-z]/.test(name)) return null;
  try {
    return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return null;
  }
}

const EXPECTED = 'must be an IANA time zone, such as America/Chicago';

/** For a zone that only Intl ever computes with. */
export const intlTimeZone = z
  .string()
  .max(64)
  .refine((name) => meantByIntl(name) !== null, EXPECTED);

/** A zone that Temporal can compute with. `CST` is refused: it is also China's time, and Cuba's. */
export const timeZone = z
  .string()
  .max(64)
  .refine((name) => meantByIntl(name) !== null && temporalKnows(name), EXPECTED);

const usable = new Map<string, string>();

/**
 * The name to compute with for a stored zone. 0.1.0 stored whatever Intl took, and PostgreSQL reads
 * a name such as `CET` as an abbreviation with no daylight saving.
 */
export function usableTimeZone(stored: string): string {
  if (stored.includes('/')) return stored;
  const name = usable.get(stored) ?? meantByIntl(stored) ?? 'UTC';
  usable.set(stored, name);
  return name;
}

/** What the calendar and the clock on the wall show. */
export interface WallTime {
  readonly date: string;
  /** 0 is Monday. */
  readonly weekday: number;
  /** HH:MM */
  readonly time: string;
}

export function wallTime(at: Date, zone: string): WallTime {
  const instant = Temporal.Instant.fromEpochMilliseconds(at.getTime());
  const local = instant.toZonedDateTimeISO(usableTimeZone(zone));
  return {
    date: local.toPlainDate().toString(),
    weekday: local.dayOfWeek - 1,
    time: local.toPlainTime().toString({ smallestUnit: 'minute' }),
  };
}
