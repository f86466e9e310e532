export { soon, streetLine } from '../../shared/browser.js';
export { price } from '../../shared/price.js';

/** `in_transit` as "In transit". */
export function words(slug: string): string {
  const spaced = slug.replace(/[_.]/g, ' ').replace(/\b(api|pin)\b/g, (word) => word.toUpperCase());
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

export function optionsOf(slugs: readonly string[]): { value: string; label: string }[] {
  return slugs.map((value) => ({ value, label: words(value) }));
}

export function when(time: string | null | undefined): string | null {
  return time
    ? new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })
    : null;
}

/** As `2027-03-01`. */
export function today(timeZone: string): string {
  return new Date().toLocaleDateString('sv', { timeZone });
}

export function addressOf(section: string, id?: string): string {
  return id ? `#/${section}/${encodeURIComponent(id)}` : `#/${section}`;
}

/** `2027-03-01` as "Mar 1, 2027", whatever the browser's time zone. */
export function day(date: string, hasYear = true): string {
  const year = hasYear ? 'numeric' : undefined;
  return new Date(date).toLocaleDateString([], {
    year,
    month: 'short',
    day: 'numeric',
    timeZone: 'UTC',
  });
}

export function duration(seconds: number | null): string {
  if (seconds === null) return '–';
  const inUnits = (size: number, unit: string): string =>
    `${(seconds / size).toLocaleString([], { maximumFractionDigits: 1 })} ${unit}`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? inUnits(60, 'min') : inUnits(3600, 'h');
}
