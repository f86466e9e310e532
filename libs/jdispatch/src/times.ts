import { Temporal } from 'temporal-polyfill';
import { z } from 'zod';

const ISO_8601 = /^\d{4}-?\d\d-?\d\d(?:[T ][\d:.,]{2,20}(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
/** What .NET writes for a date that was never set. */
const UNSET = /^0001-01-01/;

function parse(value: string, timeZone: string): Date | null {
  const parts = ISO_8601.exec(value);
  if (!parts) return null;
  try {
    const moment = parts[1]
      ? Temporal.Instant.from(value)
      : Temporal.PlainDateTime.from(value).toZonedDateTime(timeZone);
    const date = new Date(moment.epochMilliseconds);
    return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : null;
  } catch {
    return null;
  }
}

/** An ISO 8601 time, which is in `timeZone` unless it names an offset. */
export function timeIn(timeZone: string): z.ZodType<Date | null, string> {
  return z.string().transform((value, context) => {
    if (UNSET.test(value)) return null;
    const date = parse(value, timeZone);
    if (date) return date;
    context.addIssue({
      code: 'custom',
      message: 'must be an ISO 8601 time, such as 2026-03-01T18:30:00',
    });
    return z.NEVER;
  });
}

/** Such as `2026-03-01T18:30:00`. */
export function wallClock(at: Date, timeZone: string): string {
  const local = Temporal.Instant.fromEpochMilliseconds(at.getTime()).toZonedDateTimeISO(timeZone);
  return local.toPlainDateTime().toString({ smallestUnit: 'second' });
}
