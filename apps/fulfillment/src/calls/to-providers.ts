import { formatMoney, isRecord } from '@doorstep/kernel';
import { type ProviderCall, providerCall } from '@doorstep/messages';
import { iso } from '../fields.js';
import type { Call, FulfillmentRequest, Leg, Recipient } from '../generated/client.js';
import { isUnderWay } from '../legs/domain/leg.js';
import { amountsOf, offers } from '../legs/leg-store.js';
import { destination as destinationSchema } from '../requests/schemas.js';

type LegWithRecipient = Leg & { request: FulfillmentRequest & { recipient: Recipient } };

/** A call that waited while the leg moved on must not give away an address, or hold money, now. */
function isOutdated({ type, providerId }: Call, leg: LegWithRecipient): boolean {
  if (type === 'offer.requested') return leg.outcome !== null;
  if (type === 'leg.offered') return leg.providerId !== providerId || leg.status !== 'offered';
  if (type === 'leg.released') return leg.providerId !== providerId || !isUnderWay(leg);
  if (type === 'payment.authorize') return leg.payment !== 'authorizing';
  return type === 'payment.capture' && leg.payment !== 'capturing';
}

/** To about a kilometre. */
const coarse = (degrees: number): number => Math.round(degrees * 100) / 100;

/** The contract's schema of each call is also the list of what it may reveal: the rest is dropped. */
export function toProviderCall(call: Call, leg: LegWithRecipient): ProviderCall | null {
  if (isOutdated(call, leg)) return null;
  const { category, conditions, currency, request } = leg;
  const destination = destinationSchema.parse(request.destination);
  const payload = {
    leg_id: leg.id,
    sandbox: false,
    category,
    items: leg.items,
    amount: formatMoney(amountsOf(leg).amount),
    currency,
    area: {
      ...destination,
      latitude: coarse(destination.latitude),
      longitude: coarse(destination.longitude),
    },
    handoff_method: offers.parse(leg.offers).find((offer) => offer.provider_id === call.providerId)
      ?.handoff_method,
    consent: { category, conditions, valid_until: iso(leg.consentUntil) },
    recipient: request.recipient,
    destination,
    payment_ref: request.paymentRef,
    ...(isRecord(call.data) && call.data),
  };
  return providerCall.parse({ event_type: call.type, payload });
}
