// A provider's words stop here.
import {
  deliveryCallback,
  type DeliveryCallback,
  envelope,
  paymentCallback,
  type PaymentCallback,
} from '@doorstep/messages';
import { z } from 'zod';
import type { Provider } from '../generated/client.js';
import type { Input, PaymentInput, ProviderInput } from '../legs/domain/leg.js';
import { eventNames } from '../providers/schemas.js';
import { anyEvent } from './schemas.js';

/** The contract's name for a provider's type of event, and its schema. None if it means nothing here. */
export function contractEventOf(
  provider: Provider,
  ownType: string,
): { type: string; schema: z.ZodType<{ payload: { leg_id: string } }> | undefined } {
  const type =
    new Map(Object.entries(eventNames.parse(provider.eventNames))).get(ownType) ?? ownType;
  const { options } = provider.kind === 'payment' ? paymentCallback : deliveryCallback;
  return { type, schema: [...options].find((option) => option.shape.event_type.value === type) };
}

// The contract has providers send their events in the same envelope as ours.
const enveloped = z.object({ ...envelope.shape, ...anyEvent.shape });

/** Every field that a provider's event of this type can have. */
export function wholeEventOf(provider: Provider, sent: unknown): z.ZodType {
  const { schema } = contractEventOf(provider, anyEvent.safeParse(sent).data?.event_type ?? '');
  return schema instanceof z.ZodObject ? enveloped.extend(schema.shape) : enveloped;
}

export function translate(from: string, event_type: string, payload: unknown): Input | null {
  const payment = paymentCallback.safeParse({ event_type, payload });
  if (payment.success) return { type: 'payment', input: fromPayment(payment.data) };
  const delivery = deliveryCallback.safeParse({ event_type, payload });
  const input = delivery.success ? fromDelivery(from, delivery.data) : null;
  return input && { type: 'provider', input };
}

function fromDelivery(
  from: string,
  { event_type, payload }: DeliveryCallback,
): ProviderInput | null {
  switch (event_type) {
    case 'offer.made':
      return {
        type: 'offer',
        from,
        fee: payload.fee,
        etaMinutes: payload.eta_minutes,
        capacity: payload.capacity,
      };
    case 'offer.declined':
      return { type: 'no_offer', from };
    case 'leg.accepted':
      return { type: 'accepted', from };
    case 'leg.rejected':
      return { type: 'rejected', from, rule: 'provider_rejected' };
    case 'leg.dispatched':
      return { type: 'dispatched', from, driverId: payload.driver_id ?? null };
    case 'leg.arrived':
      return { type: 'arrived', from };
    case 'leg.repriced':
      return { type: 'repriced', from, amount: payload.amount, revision: payload.revision };
    case 'leg.failed':
      return { type: 'failed', from };
    case 'leg.cancellation_confirmed':
      return null;
  }
}

function fromPayment({ event_type, payload }: PaymentCallback): PaymentInput {
  switch (event_type) {
    case 'payment.authorized':
      return { type: 'authorized', amount: payload.amount };
    case 'payment.declined':
      return { type: 'declined' };
    case 'payment.captured':
      return { type: 'captured', amount: payload.amount };
    case 'payment.capture_failed':
      return { type: 'capture_failed' };
    case 'payment.released':
      return { type: 'released', amount: payload.amount };
    case 'payment.refunded':
      return { type: 'refunded', amount: payload.amount, number: payload.refund_number };
  }
}
