import { legVerified } from '@doorstep/messages';
import type { Grant } from '../../recipients/domain/consent.js';
import { end } from './settlement.js';
import type { Transition } from './transition.js';

/** The grant that lets the leg go on, or the rule that stops it. */
function permission({ leg, context: { clearance, policy } }: Transition): Grant | string {
  if (!clearance.accepted) return clearance.refusal.code;
  if (leg.status === 'verifying') return clearance.value;
  // Providers were chosen for the conditions of the time, and would not check a new one.
  if (!clearance.value.conditions.every((each) => leg.conditions.includes(each)))
    return 'consent_changed';
  if (leg.providerId && policy.blocked_provider_ids.includes(leg.providerId))
    return 'provider_blocked';
  if (leg.method && !policy.handoff_methods.includes(leg.method)) return 'no_handoff_method';
  return clearance.value;
}

/** Checks identity and consent, and ends the leg if they do not hold. A gate is put on record. */
export function verify(
  transition: Transition,
  gate?: 'before_routing' | 'before_dispatch' | 'before_handoff',
): boolean {
  const { leg } = transition;
  const grant = permission(transition);
  if (typeof grant === 'string') {
    end(transition, leg.status === 'verifying' ? 'failed' : 'cancelled', grant);
    return false;
  }
  leg.consentId = grant.id;
  leg.consentUntil = grant.validUntil;
  if (gate === 'before_routing') leg.conditions = grant.conditions;
  if (gate)
    transition.record(legVerified, gate, { consent_id: grant.id, consent_version: grant.version });
  return true;
}
