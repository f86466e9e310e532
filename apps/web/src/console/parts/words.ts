/** `in_transit` as "In transit". */
export function words(slug: string): string {
  return slug.charAt(0).toUpperCase() + slug.slice(1).replace(/[_.]/g, ' ');
}

export function optionsOf(slugs: readonly string[]): { value: string; label: string }[] {
  return slugs.map((value) => ({ value, label: words(value) }));
}

export function when(time: string | null | undefined): string | null {
  return time
    ? new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })
    : null;
}

export function price(amount: string, currency: string): string {
  return Number(amount).toLocaleString([], { style: 'currency', currency });
}

/** As `2027-03-01`. */
export function today(timeZone: string): string {
  return new Date().toLocaleDateString('sv', { timeZone });
}

export function addressOf(section: string, id?: string): string {
  return id ? `#/${section}/${encodeURIComponent(id)}` : `#/${section}`;
}
