import { type Cents, formatMoney, parseMoney } from '@doorstep/kernel';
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
import type { Turn } from './turn.js';
import { verify } from './verification.js';

const feeOf = (offer: Offer): Cents => parseMoney(offer.fee) ?? 0n;

/** The cheapest wins, then the soonest, then the one with most room. */
const RANKING: readonly (readonly [rule: string, (a: Offer, b: Offer) => number])[] = [
  ['lowest_price', (a, b) => Number(feeOf(a) - feeOf(b))],
  ['soonest', (a, b) => a.eta_minutes - b.eta_minutes],
  ['most_capacity', (a, b) => b.capacity - a.capacity],
  ['longest_standing', (a, b) => (a.provider_id < b.provider_id ? -1 : 1)],
];
const decider = (a: Offer, b: Offer): (typeof RANKING)[number] | undefined =>
  RANKING.find(([, compare]) => compare(a, b) !== 0);

function mark({ leg }: Turn, providerId: string, changes: Partial<Offer>): void {
  leg.offers = leg.offers.map((offer) =>
    offer.provider_id === providerId ? { ...offer, ...changes } : offer,
  );
}

function exclude(turn: Turn, provider_id: string, rule: string): void {
  mark(turn, provider_id, { status: 'out' });
  turn.record(providerExcluded, rule, { provider_id });
}

export function askForOffers(turn: Turn): void {
  const { leg, world } = turn;
  if (!verify(turn, 'before_routing')) return;
  for (const candidate of world.candidates) {
    const verdict = eligibility(candidate, { ...leg, ...world }, world.now);
    if ('rule' in verdict) {
      exclude(turn, candidate.id, verdict.rule);
      continue;
    }
    const asked = { provider_id: candidate.id, handoff_method: verdict.method };
    leg.offers = [
      ...leg.offers,
      { ...asked, status: 'asked', fee: '0.00', eta_minutes: 0, capacity: 0 },
    ];
    turn.call(candidate.id, 'offer.requested');
  }
  if (leg.offers.length === 0) end(turn, 'failed', 'no_eligible_provider');
  else turn.wait('routing', 'offers_seconds');
}

/** An offer that comes after the window still counts if the leg is rerouted. */
export function hearOffer(
  turn: Turn,
  from: string,
  terms: { fee: Cents; etaMinutes: number; capacity: number } | null,
): void {
  const { leg } = turn;
  const isAwaited = leg.offers.some((each) => each.provider_id === from && each.status === 'asked');
  if (!isAwaited || leg.outcome) return;
  if (terms) {
    const offer = {
      fee: formatMoney(terms.fee),
      eta_minutes: terms.etaMinutes,
      capacity: terms.capacity,
    };
    mark(turn, from, { ...offer, status: 'made' });
    turn.record(offerReceived, 'offer_made', { ...offer, provider_id: from });
  } else exclude(turn, from, 'offer_declined');
  if (leg.status === 'routing' && leg.offers.every(({ status }) => status !== 'asked'))
    offerToNext(turn);
}

function objection({ leg, world: { policy } }: Turn, offer: Offer): string | null {
  const price = leg.amount + feeOf(offer);
  if (offer.capacity === 0) return 'no_capacity';
  if (policy.blocked_provider_ids.includes(offer.provider_id)) return 'provider_blocked';
  if (!policy.handoff_methods.includes(offer.handoff_method)) return 'no_handoff_method';
  if (exceeds(price, policy.max_leg_price)) return 'price_above_policy';
  return leg.payment !== 'none' && price > leg.hold ? 'price_above_hold' : null;
}

export function offerToNext(turn: Turn): void {
  const { leg, world } = turn;
  if (!verify(turn)) return;
  const made = (): Offer[] => leg.offers.filter(({ status }) => status === 'made');
  for (const offer of made()) {
    const rule = objection(turn, offer);
    if (rule) exclude(turn, offer.provider_id, rule);
  }
  const [best, second] = made().sort((a, b) => decider(a, b)?.[1](a, b) ?? 0);
  if (!best) return end(turn, 'failed', 'no_provider_left');

  mark(turn, best.provider_id, { status: 'chosen' });
  leg.providerId = best.provider_id;
  leg.method = best.handoff_method;
  leg.fee = feeOf(best);
  leg.priceRevision = 0;
  if (leg.offeredAt) setPrice(turn, leg.amount + leg.fee, 'rerouted');
  else leg.price = leg.amount + leg.fee;
  leg.offeredAt = world.now;
  const rule = (second && decider(best, second)?.[0]) ?? 'only_offer';
  turn.record(orderRouted, rule, { price: formatMoney(leg.price), handoff_method: leg.method });
  turn.call(best.provider_id, 'leg.offered', { fee: best.fee });
  turn.wait('offered', 'acceptance_seconds');
}

export function setPrice(turn: Turn, price: Cents, rule: string): void {
  const { leg } = turn;
  const previous = leg.price;
  if (price === previous) return;
  leg.price = price;
  turn.record(orderRepriced, rule, {
    previous_price: formatMoney(previous),
    price: formatMoney(price),
  });
  if (leg.payment !== 'none') recordMoney(turn, paymentAdjusted, rule, price - previous);
}

export function acceptLeg(turn: Turn): void {
  if (turn.leg.status !== 'offered') return;
  turn.record(providerAccepted, 'accepted_in_time', {});
  turn.wait('accepted', 'payment_seconds');
  if (turn.leg.payment === 'none') authorize(turn);
}

/** The provider is told even if it said no itself, since its acceptance may still be on its way. */
export function reroute(turn: Turn, rule: string): void {
  const { leg } = turn;
  turn.record(providerRejected, rule, {});
  if (leg.providerId) turn.call(leg.providerId, 'leg.cancelled', { code: rule });
  Object.assign(leg, { providerId: null, method: null, releasedAt: null, driverId: null });
  offerToNext(turn);
}
