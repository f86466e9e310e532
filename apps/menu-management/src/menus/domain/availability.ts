import { type ItemDetails, weekday } from '@doorstep/messages';
import type { WallTime } from '../../calendar.js';

/**
 * Hours follow the clock on the wall, so they are an hour shorter or longer on the night that it
 * changes. Those that pass midnight belong to the day on which they begin.
 */
export function isServed(hours: ItemDetails['hours'], now: WallTime): boolean {
  if (hours.length === 0) return true;
  return hours.some(({ days, from, to }) => {
    const began = (daysAgo: number): boolean =>
      days?.some((day) => day === weekday.options.at(now.weekday - daysAgo)) ?? true;
    if (from < to) return began(0) && now.time >= from && now.time < to;
    return (began(0) && now.time >= from) || (began(1) && now.time < to);
  });
}

/** Both ends count. A season without years comes every year, and may pass New Year. */
export function isInSeason(season: ItemDetails['season'], date: string): boolean {
  if (!season) return true;
  const { from, to } = season;
  const day = date.slice(-from.length);
  return from <= to ? day >= from && day <= to : day >= from || day <= to;
}
