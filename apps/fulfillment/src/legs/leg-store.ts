import { moneyText } from '@doorstep/kernel';
import { HANDOFF_METHODS } from '@doorstep/messages';
import { z } from 'zod';
import type { Leg as Row } from '../generated/client.js';
import type { Leg } from './domain/leg.js';

export const offers = z.array(
  z.object({
    provider_id: z.guid(),
    handoff_method: z.enum(HANDOFF_METHODS),
    status: z.enum(['asked', 'made', 'out', 'chosen']),
    fee: moneyText,
    eta_minutes: z.int(),
    capacity: z.int(),
  }),
);

export function toLeg(row: Row): Leg {
  return { ...row, offers: offers.parse(row.offers) };
}

/** `asked` for an offer only, or `chosen` at some time. */
export function partOf(row: Row, providerId: string): 'chosen' | 'asked' | null {
  if (row.paymentProviderId === providerId) return row.payment === 'none' ? null : 'chosen';
  const offer = offers.parse(row.offers).find((each) => each.provider_id === providerId);
  if (!offer) return null;
  return offer.status === 'chosen' ? 'chosen' : 'asked';
}
