import { postalCodeKey, searchable } from '@doorstep/kernel';

export interface Address {
  readonly street: string | null;
  readonly city: string | null;
  readonly region: string | null;
  readonly postalCode: string | null;
}

export function wordsOf(text: string | null | undefined): string[] {
  return (
    searchable(text ?? '')
      .replaceAll("'", '')
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  );
}

/** Equal for one address that was typed in two ways. Null if it has no street. */
export function addressKeyOf({ street, city, postalCode }: Address): string | null {
  if (street === null) return null;
  return [wordsOf(street).join(' '), wordsOf(city).join(' '), postalCodeKey(postalCode ?? '')].join(
    '|',
  );
}

/** A geocoder knows houses. A flat's number only misleads it, and is none of its business. */
export function withoutUnit(street: string): string {
  const unit =
    /(?:\b(?:apt|apartment|unit|suite|ste|flat|floor)\b\.?\s*#?|#)\s*(?:[\w-]*\d[\w-]*|[a-z]\b)/giu;
  return street.replace(unit, '').replace(/^[\s,]+|[\s,]+$/g, '') || street;
}

export function queryOf({ street, city, region, postalCode }: Address): string {
  return [street && withoutUnit(street), city, region, postalCode].filter(Boolean).join(', ');
}
