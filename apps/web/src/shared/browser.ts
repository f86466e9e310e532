/** Takes a secret out of the address, where a link put it after the `#` so that no server sees it. */
export function takeFromFragment(name: string): string | null {
  const value = new URLSearchParams(location.hash.slice(1)).get(name);
  if (value !== null) history.replaceState(null, '', location.pathname + location.search);
  return value;
}

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function clockTime(time: string | Date): string {
  return new Date(time).toLocaleTimeString([], { hour: 'numeric', minute: '2-digit' });
}

/** The time of day, with its date unless that is today. */
export function soon(time: string): string;
export function soon(time: string | null | undefined): string | null;
export function soon(time: string | null | undefined): string | null {
  if (!time) return null;
  const date = new Date(time);
  const clock = clockTime(date).replaceAll(' ', '\u00a0');
  if (date.toDateString() === new Date().toDateString()) return clock;
  return `${date.toLocaleDateString([], { month: 'short', day: 'numeric' })}, ${clock}`;
}

export function streetLine(address: { street: string | null; city: string | null }): string {
  return [address.street, address.city].filter(Boolean).join(', ');
}

export function toHex(bytes: ArrayBuffer): string {
  return Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
