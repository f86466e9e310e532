// Whether a recipient may be sent something of a category, at a place, now.
import {
  accept,
  type Decision,
  distanceMetres,
  type Position,
  postalCodeKey,
  refuse,
  searchable,
} from '@doorstep/kernel';
import type { HANDOFF_METHODS } from '@doorstep/messages';

export type HandoffMethod = (typeof HANDOFF_METHODS)[number];

/** Stored and shown as it is. */
export type Policy = Readonly<{
  blocked_categories: string[];
  blocked_provider_ids: string[];
  handoff_methods: HandoffMethod[];
  max_leg_price: string | null;
  price_tolerance_percent: number;
}>;

export interface Address {
  readonly street: string;
  readonly city: string;
  readonly postal_code: string | null;
}

export interface Circle extends Position {
  readonly radius_metres: number;
}

export interface Grant {
  readonly id: string;
  readonly version: number;
  readonly category: string;
  readonly place: { readonly address: Address } | { readonly geofence: Circle };
  readonly conditions: string[];
  readonly validFrom: Date;
  readonly validUntil: Date | null;
  readonly revokedAt: Date | null;
}

export type ConsentDecision = Decision<
  Grant,
  | 'recipient_unverified'
  | 'category_blocked'
  | 'consent_missing'
  | 'consent_revoked'
  | 'consent_expired'
>;

export function isInside(position: Position, circle: Circle): boolean {
  return distanceMetres(position, circle) <= circle.radius_metres;
}

/** Case, accents, spacing and the punctuation of words make no other address. "1-2" and "12" are two. */
function isSame(a: string, b: string): boolean {
  const plain = (part: string): string =>
    searchable(part)
      .replace(/(?:[ .,]|(?<=\p{L})-(?=\p{L}))+/gu, ' ')
      .trim();
  return plain(a) === plain(b);
}

function isSamePostalCode(a: string, b: string): boolean {
  const [shorter = '', longer = ''] = [a, b].map(postalCodeKey).sort((x, y) => x.length - y.length);
  // A ZIP+4 lies within its ZIP code.
  return shorter === longer || (/^\d{9}$/.test(longer) && longer.slice(0, 5) === shorter);
}

function covers({ place }: Grant, to: Address & Position): boolean {
  if ('geofence' in place) return isInside(to, place.geofence);
  const { street, city, postal_code } = place.address;
  return (
    isSame(street, to.street) &&
    isSame(city, to.city) &&
    (postal_code === null || isSamePostalCode(postal_code, to.postal_code ?? ''))
  );
}

export function standingOf(
  grant: Grant,
  now: Date,
): 'active' | 'scheduled' | 'expired' | 'revoked' {
  if (grant.revokedAt) return 'revoked';
  if (grant.validUntil && grant.validUntil <= now) return 'expired';
  return grant.validFrom <= now ? 'active' : 'scheduled';
}

/** A leg stays under the grant that it has. Otherwise it takes the one with the fewest conditions. */
export function checkConsent(
  recipient: { verified: boolean; policy: Policy; grants: readonly Grant[] },
  leg: { category: string; consentId: string | null; destination: Address & Position },
  now: Date,
): ConsentDecision {
  if (!recipient.verified) return refuse('recipient_unverified');
  if (recipient.policy.blocked_categories.includes(leg.category)) return refuse('category_blocked');
  const fitting = recipient.grants.filter(
    (grant) => grant.category === leg.category && covers(grant, leg.destination),
  );
  const active = fitting
    .filter((grant) => standingOf(grant, now) === 'active')
    .sort((a, b) => a.conditions.length - b.conditions.length);
  const grant = active.find(({ id }) => id === leg.consentId) ?? active[0];
  if (grant) return accept(grant);
  const lapsed = fitting.find(({ id }) => id === leg.consentId) ?? fitting.at(-1);
  const standing = lapsed && standingOf(lapsed, now);
  return refuse(
    standing === 'revoked' || standing === 'expired' ? `consent_${standing}` : 'consent_missing',
  );
}
