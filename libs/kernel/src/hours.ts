import { z } from 'zod';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

/** Times are HH:MM. `from` is included and `to` is not. Without `days`, it is every day. */
export interface Hours {
  readonly days?: readonly string[] | undefined;
  readonly from: string;
  readonly to: string;
}

/**
 * Hours follow the clock on the wall, so they are an hour shorter or longer on the night that it
 * changes. Those that pass midnight belong to the day on which they begin. None means always.
 * Weekday 0 is Monday.
 */
export function isWithinHours(
  hours: readonly Hours[],
  now: { readonly weekday: number; readonly time: string },
): boolean {
  if (hours.length === 0) return true;
  return hours.some(({ days, from, to }) => {
    const began = (daysAgo: number): boolean =>
      days?.some((day) => day === WEEKDAYS.at(now.weekday - daysAgo)) ?? true;
    if (from < to) return began(0) && now.time >= from && now.time < to;
    return (began(0) && now.time >= from) || (began(1) && now.time < to);
  });
}

const TIME_OF_DAY = 'must be a time of day, such as 22:00';

/** `Hours` in a request. */
export const openingHours = z
  .object({
    days: z
      .array(z.enum(WEEKDAYS))
      .min(1, 'must name at least one day; leave it out for every day')
      .max(7)
      .optional()
      .describe('The days on which the hours begin'),
    from: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, TIME_OF_DAY),
    to: z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, TIME_OF_DAY),
  })
  .refine(({ from, to }) => from !== to, {
    path: ['to'],
    error: 'must differ from "from"; a whole day is 00:00 to 24:00',
  });
