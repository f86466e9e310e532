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
