import { usableTimeZone } from '@doorstep/kernel';
import { LRUCache } from 'lru-cache';
import { Temporal } from 'temporal-polyfill';
import { z } from 'zod';

export class Clock {
  now(): Date {
    return new Date();
  }

  /** Now, but never before changes that a replica with a faster clock has made. */
  notBefore(...changes: readonly Date[]): Date {
    return new Date(Math.max(this.now().getTime(), ...changes.map((at) => at.getTime())));
  }
}

/** A day with no zone. Such texts sort as their days do. */
export const calendarDate = z.iso
  .date({ error: ({ input }) => (input ? 'must be a real date, such as 2027-03-01' : undefined) })
  .refine((date) => date >= '1970' && date < '3000', 'must be in the years 1970 to 2999');

const dayStarts = new LRUCache<string, number>({ max: 50_000 });

/** A day's first instant: 01:00 where the clocks skip midnight, the first of two if they repeat it. */
export function startOfDay(date: string, zone: string): Date {
  const key = `${date} ${zone}`;
  const start =
    dayStarts.get(key) ??
    Temporal.PlainDate.from(date).toZonedDateTime(usableTimeZone(zone)).epochMilliseconds;
  dayStarts.set(key, start);
  return new Date(start);
}
