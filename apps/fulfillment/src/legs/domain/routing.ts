import { type Money, formatMoney, parseMoney } from '@doorstep/kernel';
import {
  offerReceived,
  orderRepriced,
  orderRouted,
  paymentAdjusted,
  providerAccepted,
  providerExcluded,
  providerRejected,
} from '@doorstep/messages';
import { eligibility, exceeds } from '../../providers/domain/eligibility.js';
import type { Offer } from './leg.js';
import { authorize, end, recordMoney } from './settlement.js';
import type { Transition } from './transition.js';
import { verify } from './verification.js';

const feeOf = (offer: Offer): Money => parseMoney(offer.fee) ?? 0n;

/** The cheapest wins, then the soonest, then the one with most room. */
const RANKING: readonly (readonly [rule: string, (a: Offer, b: Offer) => number])[] = [
  ['lowest_price', (a, b) => Number(feeOf(a) - feeOf(b))],
  ['soonest', (a, b) => a.eta_minutes - b.eta_minutes],
  ['most_capacity', (a, b) => b.capacity - a.capacity],
  ['longest_standing', (a, b) => (a.provider_id < b.provider_id ? -1 : 1)],
];
const decider = (a: Offer, b: Offer): (typeof RANKING)[number] | undefined =>
  RANKING.find(([, compare]) => compare(a, b) !== 0);

function updateOffer({ leg }: Transition, providerId: string, changes: Partial<Offer>): void {
  leg.offers = leg.offers.map((offer) =>
    offer.provider_id === providerId ? { ...offer, ...changes } : offer,
  );
}

function exclude(transition: Transition, provider_id: string, rule: string): void {
  updateOffer(transition, provider_id, { status: 'out' });
  transition.record(providerExcluded, rule, { provider_id });
}

export function askForOffers(transition: Transition): void {
  const { leg, context } = transition;
  if (!verify(transition, 'before_routing')) return;
  for (const candidate of context.candidates) {
    const verdict = eligibility(candidate, { ...leg, ...context }, context.now);
    if ('rule' in verdict) {
      exclude(transition, candidate.id, verdict.rule);
      continue;
    }
    const asked = { provider_id: candidate.id, handoff_method: verdict.method };
    leg.offers = [
      ...leg.offers,
      { ...asked, status: 'asked', fee: '0.00', eta_minutes: 0, capacity: 0 },
    ];
    transition.call(candidate.id, 'offer.requested');
  }
  if (leg.offers.length === 0) end(transition, 'failed', 'no_eligible_provider');
  else transition.wait('routing', 'offers_seconds');
}

/** An offer that comes after the window still counts if the leg is rerouted. */
export function onOffer(
  transition: Transition,
  from: string,
  terms: { fee: Money; etaMinutes: number; capacity: number } | null,
): void {
  const { leg } = transition;
  const isAwaited = leg.offers.some((each) => each.provider_id === from && each.status === 'asked');
  if (!isAwaited || leg.outcome) return;
  if (terms) {
    const offer = {
      fee: formatMoney(terms.fee),
      eta_minutes: terms.etaMinutes,
      capacity: terms.capacity,
    };
    updateOffer(transition, from, { ...offer, status: 'made' });
    transition.record(offerReceived, 'offer_made', { ...offer, provider_id: from });
  } else exclude(transition, from, 'offer_declined');
  if (leg.status === 'routing' && leg.offers.every(({ status }) => status !== 'asked'))
    offerToNext(transition);
}

function whyUnacceptable({ leg, context: { policy } }: Transition, offer: Offer): string | null {
  const price = leg.amount + feeOf(offer);
  if (offer.capacity === 0) return 'no_capacity';
  if (policy.blocked_provider_ids.includes(offer.provider_id)) return 'provider_blocked';
  if (!policy.handoff_methods.includes(offer.handoff_method)) return 'no_handoff_method';
  if (exceeds(price, policy.max_leg_price)) return 'price_above_policy';
  return leg.payment !== 'none' && price > leg.hold ? 'price_above_hold' : null;
}

export function offerToNext(transition: Transition): void {
  const { leg, context } = transition;
  if (!verify(transition)) return;
  const made = (): Offer[] => leg.offers.filter(({ status }) => status === 'made');
  for (const offer of made()) {
    const rule = whyUnacceptable(transition, offer);
    if (rule) exclude(transition, offer.provider_id, rule);
  }
  const [best, second] = made().sort((a, b) => decider(a, b)?.[1](a, b) ?? 0);
  if (!best) return end(transition, 'failed', 'no_provider_left');

  updateOffer(transition, best.provider_id, { status: 'chosen' });
  leg.providerId = best.provider_id;
  leg.method = best.handoff_method;
  leg.fee = feeOf(best);
  leg.priceRevision = 0;
  if (leg.offeredAt) setPrice(transition, leg.amount + leg.fee, 'rerouted');
  else leg.price = leg.amount + leg.fee;
  leg.offeredAt = context.now;
  const rule = (second && decider(best, second)?.[0]) ?? 'only_offer';
  transition.record(orderRouted, rule, {
    price: formatMoney(leg.price),
    handoff_method: leg.method,
  });
  transition.call(best.provider_id, 'leg.offered', { fee: best.fee });
  transition.wait('offered', 'acceptance_seconds');
}

export function setPrice(transition: Transition, price: Money, rule: string): void {
  const { leg } = transition;
  const previous = leg.price;
  if (price === previous) return;
  leg.price = price;
  transition.record(orderRepriced, rule, {
    previous_price: formatMoney(previous),
    price: formatMoney(price),
  });
  if (leg.payment !== 'none') recordMoney(transition, paymentAdjusted, rule, price - previous);
}

export function acceptLeg(transition: Transition): void {
  if (transition.leg.status !== 'offered') return;
  transition.record(providerAccepted, 'accepted_in_time', {});
  transition.wait('accepted', 'payment_seconds');
  if (transition.leg.payment === 'none') authorize(transition);
}

/** The provider is told even if it said no itself, since its acceptance may still be on its way. */
export function reroute(transition: Transition, rule: string): void {
  const { leg } = transition;
  transition.record(providerRejected, rule, {});
  if (leg.providerId) transition.call(leg.providerId, 'leg.cancelled', { code: rule });
  Object.assign(leg, { providerId: null, method: null, releasedAt: null, driverId: null });
  offerToNext(transition);
}
