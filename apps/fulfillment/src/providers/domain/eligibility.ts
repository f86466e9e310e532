import { type Money, isWithinHours, parseMoney, type Position } from '@doorstep/kernel';
import { type HandoffMethod, isInside, type Policy } from '../../recipients/domain/consent.js';
import type { Profile } from './provider.js';

export interface Candidate {
  readonly id: string;
  readonly profile: Profile;
  readonly sandbox: boolean;
  readonly isAtCap: boolean;
}

export interface Need {
  readonly category: string;
  readonly amount: Money;
  readonly currency: string;
  /** It is paid for with no real money. */
  readonly sandbox: boolean;
  readonly conditions: readonly string[];
  readonly destination: Position;
  readonly policy: Policy;
}

export function exceeds(amount: Money, limit: string | null): boolean {
  return limit !== null && amount > (parseMoney(limit) ?? 0n);
}

/** The handoff method that the provider would use, or the first rule that leaves it out. */
export function eligibility(
  { id, profile, sandbox, isAtCap }: Candidate,
  need: Need,
  now: Date,
): { method: HandoffMethod } | { rule: string } {
  const { max_amount, currencies } = profile.restrictions;
  if (!profile.categories.includes(need.category)) return { rule: 'category_not_served' };
  if (sandbox && !need.sandbox) return { rule: 'sandbox_provider' };
  if (need.policy.blocked_provider_ids.includes(id)) return { rule: 'provider_blocked' };
  if (!profile.areas.some((area) => isInside(need.destination, area)))
    return { rule: 'outside_area' };
  if (!isOpen(profile, now)) return { rule: 'outside_hours' };
  if (exceeds(need.amount, max_amount)) return { rule: 'amount_too_high' };
  if (currencies.length > 0 && !currencies.includes(need.currency))
    return { rule: 'currency_not_taken' };
  if (!need.conditions.every((each) => profile.conditions.includes(each)))
    return { rule: 'conditions_not_checked' };
  // A doorstep proof has no place in which a driver could confirm a condition.
  const method = need.policy.handoff_methods.find(
    (each) =>
      profile.handoff_methods.includes(each) &&
      (each !== 'doorstep_proof' || need.conditions.length === 0),
  );
  if (!method) return { rule: 'no_handoff_method' };
  return isAtCap ? { rule: 'volume_cap' } : { method };
}

function isOpen({ hours, time_zone: timeZone }: Profile, now: Date): boolean {
  if (hours.length === 0) return true;
  // Swedish writes a date and time as ISO 8601 does.
  const [date = '', clock = ''] = now.toLocaleString('sv', { timeZone }).split(' ');
  const weekday = (new Date(date).getUTCDay() + 6) % 7;
  return isWithinHours(hours, { weekday, time: clock.slice(0, 5) });
}
