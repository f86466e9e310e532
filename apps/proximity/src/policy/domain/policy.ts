// A tenant sets the least that a proof must show. An order can ask for more, and never for less.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import { proofPolicy } from '@doorstep/messages';
import type { ProofRecord } from '@doorstep/receipt';

export type Policy = ReturnType<typeof proofPolicy.parse>;
export type PolicyRefusal = 'policy.not_met' | 'policy.too_far';

export const NO_POLICY: Policy = proofPolicy.parse({});

const TOKENS: readonly string[] = ['static', 'typed', 'rotating'];
const SIGNATURES: readonly string[] = ['none', 'device_key', 'passkey'];

function stronger<T extends string>(ranks: readonly string[], a: T, b: T): T {
  return ranks.indexOf(a) >= ranks.indexOf(b) ? a : b;
}

export function strictest(policies: readonly Policy[]): Policy {
  return policies.reduce((a, b) => {
    const limits = [a.max_distance_metres, b.max_distance_metres].filter((each) => each !== null);
    return {
      token: stronger(TOKENS, a.token, b.token),
      online_only: a.online_only || b.online_only,
      opened_by_customer: a.opened_by_customer || b.opened_by_customer,
      customer_signature: stronger(SIGNATURES, a.customer_signature, b.customer_signature),
      requires_ranging: a.requires_ranging || b.requires_ranging,
      max_distance_metres: limits.length > 0 ? Math.min(...limits) : null,
      requires_evidence: a.requires_evidence || b.requires_evidence,
    };
  }, NO_POLICY);
}

export interface StoredPolicy {
  /** Empty for the tenant's. */
  readonly orderId: string;
  readonly deliveryOrderId?: string | null;
  readonly terms: unknown;
}

/**
 * What holds for all of the delivery orders that may be meant. `stored` are the tenant's policy and
 * those under one order id. A delivery order's own takes the place of that id's.
 */
export function policyOf(stored: readonly StoredPolicy[], meant: readonly string[]): Policy {
  const own = stored.filter(({ deliveryOrderId }) => meant.includes(deliveryOrderId ?? ''));
  const hasEachItsOwn = own.length > 0 && own.length === meant.length;
  const general = stored.filter(
    ({ orderId, deliveryOrderId }) => !deliveryOrderId && (orderId === '' || !hasEachItsOwn),
  );
  return strictest([...general, ...own].map(({ terms }) => proofPolicy.parse(terms)));
}

function refuseUnmet(needs: readonly (string | false)[]): Decision<null, PolicyRefusal> {
  const lacking = needs.filter((need) => need !== false);
  return lacking.length > 0
    ? refuse('policy.not_met', { needs: lacking.join(', and ') })
    : accept(null);
}

function unmetAtOpening(policy: Policy, token: string, activatedBy: string): (string | false)[] {
  return [
    stronger(TOKENS, token, policy.token) !== token &&
      (token === 'typed' ? 'a scanned code' : 'a rotating session'),
    policy.opened_by_customer &&
      activatedBy !== 'customer' &&
      "a session opened with the customer's link",
  ];
}

/** A session that could never yield a proof is refused at once. */
export function approveSession(
  policy: Policy,
  session: { rotating: boolean; activatedBy: string },
): Decision<null, PolicyRefusal> {
  return refuseUnmet(
    unmetAtOpening(policy, session.rotating ? 'rotating' : 'static', session.activatedBy),
  );
}

export function approveProof(policy: Policy, record: ProofRecord): Decision<null, PolicyRefusal> {
  const { assurance, ranging } = record;
  const limit = policy.max_distance_metres;
  if (ranging && limit !== null && ranging.distance_metres > limit) {
    return refuse('policy.too_far', {
      distance_metres: ranging.distance_metres,
      limit_metres: limit,
    });
  }
  const signature = assurance.customer_signature ?? 'none';
  return refuseUnmet([
    ...unmetAtOpening(policy, assurance.token, assurance.activated_by),
    policy.online_only && assurance.challenge !== 'online' && 'a nonce drawn at the door',
    stronger(SIGNATURES, signature, policy.customer_signature) !== signature &&
      `the customer's ${policy.customer_signature === 'passkey' ? 'passkey ' : ''}signature`,
    policy.requires_ranging && !ranging && 'a distance reading',
    policy.requires_evidence &&
      !assurance.evidence &&
      'a photo or signature whose hash the driver signed',
  ]);
}
