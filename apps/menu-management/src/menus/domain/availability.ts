import type { ItemDetails } from '@doorstep/messages';

/** Both ends count. A season without years comes every year, and may pass New Year. */
export function isInSeason(season: ItemDetails['season'], date: string): boolean {
  if (!season) return true;
  const { from, to } = season;
  const day = date.slice(-from.length);
  return from <= to ? day >= from && day <= to : day >= from || day <= to;
}
