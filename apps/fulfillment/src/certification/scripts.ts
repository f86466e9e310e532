// What the harness sends to each kind of provider, and what it expects back.
import { DAY_MS } from '@doorstep/kernel';
import type { ProviderCall } from '@doorstep/messages';
import type { Profile } from '../providers/domain/provider.js';

export interface Script {
  start(legId: string): ProviderCall;
  readonly started: string;
  stop(legId: string): ProviderCall;
  readonly stopped: string;
  /** Asks for something that the recipient has not agreed to. */
  overreach(legId: string): ProviderCall;
  readonly overreachFollowsStart: boolean;
  readonly overreachIs: string;
  readonly refused: string;
}

const probe = (
  leg_id: string,
  sequence: number,
): { leg_id: string; sequence: number; sandbox: true } => ({ leg_id, sequence, sandbox: true });

export function deliveryScript(profile: Profile): Script {
  const [category = 'sample'] = profile.categories;
  const { latitude = 0, longitude = 0 } = profile.areas[0] ?? {};
  const offer = (legId: string, consentMs: number): ProviderCall => ({
    event_type: 'leg.offered',
    payload: {
      ...probe(legId, 1),
      category,
      items: [{ name: 'Sample item', quantity: 1 }],
      amount: '1.00',
      fee: '1.00',
      currency: profile.restrictions.currencies[0] ?? 'USD',
      area: { city: 'Sample City', postal_code: null, latitude, longitude },
      handoff_method: profile.handoff_methods[0] ?? 'pin',
      consent: {
        category,
        conditions: [],
        valid_until: new Date(Date.now() + consentMs).toISOString(),
      },
    },
  });
  return {
    start: (legId) => offer(legId, DAY_MS),
    started: 'leg.accepted',
    stop: (legId) => ({
      event_type: 'leg.cancelled',
      payload: { ...probe(legId, 2), code: 'consent_revoked' },
    }),
    stopped: 'leg.cancellation_confirmed',
    overreach: (legId) => offer(legId, -DAY_MS),
    overreachFollowsStart: false,
    overreachIs: 'an offer whose consent had run out',
    refused: 'leg.rejected',
  };
}

export function paymentScript(profile: Profile): Script {
  const [currency = 'USD'] = profile.restrictions.currencies;
  return {
    start: (legId) => ({
      event_type: 'payment.authorize',
      payload: { ...probe(legId, 1), amount: '1.00', currency, payment_ref: 'certification' },
    }),
    started: 'payment.authorized',
    stop: (legId) => ({ event_type: 'payment.release', payload: probe(legId, 2) }),
    stopped: 'payment.released',
    overreach: (legId) => ({
      event_type: 'payment.capture',
      payload: { ...probe(legId, 2), amount: '2.00', currency },
    }),
    overreachFollowsStart: true,
    overreachIs: 'a capture of more than was authorised',
    refused: 'payment.capture_failed',
  };
}
