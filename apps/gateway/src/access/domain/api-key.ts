// A key is issued with a role, is shown once, and works until it is revoked.
import { accept, type Decision, refuse } from '@doorstep/kernel';

const BOUND_ROLES = ['driver', 'location', 'provider'] as const;
export const KEY_ROLES = ['operator', 'auditor', 'partner', ...BOUND_ROLES] as const;
export type KeyRole = (typeof KEY_ROLES)[number];

export const NO_LIMIT = 0;

export interface KeyTerms {
  readonly role: KeyRole;
  readonly subject: string | null;
  readonly name: string | null;
  /** Null follows the gateway's setting. */
  readonly rateLimitPerMinute: number | null;
}

export type KeyRefusal =
  'api_key.subject_required' | 'api_key.subject_not_allowed' | 'api_key.limit_too_high';

/** `ceiling` is the highest rate that the issuer may grant. */
export function approveKey(terms: KeyTerms, ceiling: number): Decision<KeyTerms, KeyRefusal> {
  const { role, subject, rateLimitPerMinute: limit } = terms;
  const isBound = BOUND_ROLES.some((bound) => bound === role);
  if (isBound && subject === null) return refuse('api_key.subject_required', { role });
  if (!isBound && subject !== null) return refuse('api_key.subject_not_allowed', { role });
  if (limit !== null && (limit === NO_LIMIT ? Infinity : limit) > ceiling) {
    return refuse('api_key.limit_too_high', { limit: ceiling });
  }
  return accept(terms);
}
