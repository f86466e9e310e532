/** Refuses a flag's value unless it is an http or https URL. */
export function requireHttpUrl(flag: string, url: string): void {
  if (!/^https?:$/.test(URL.parse(url)?.protocol ?? '')) {
    throw new Error(`${flag} must be an http or https URL.`);
  }
}
