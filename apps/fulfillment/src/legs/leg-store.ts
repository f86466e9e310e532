import { joinCents, type Money, moneyText, splitCents } from '@doorstep/kernel';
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

type Amount =
  | 'amount'
  | 'fee'
  | 'price'
  | 'hold'
  | 'authorized'
  | 'captured'
  | 'released'
  | 'refunded'
  | 'refunding';
type AmountColumns = Pick<Row, `${Amount}Cents` | `${Amount}Rest`>;

export function amountsOf(row: AmountColumns): Record<Amount, Money> {
  const read = (name: Amount): Money => joinCents(row[`${name}Cents`], row[`${name}Rest`]);
  return {
    amount: read('amount'),
    fee: read('fee'),
    price: read('price'),
    hold: read('hold'),
    authorized: read('authorized'),
    captured: read('captured'),
    released: read('released'),
    refunded: read('refunded'),
    refunding: read('refunding'),
  };
}

export function toLeg(row: Row): Leg {
  return { ...row, ...amountsOf(row), offers: offers.parse(row.offers) };
}

export function toRow(leg: Leg): Omit<Leg, Amount> & AmountColumns {
  const {
    amount,
    fee,
    price,
    hold,
    authorized,
    captured,
    released,
    refunded,
    refunding,
    ...others
  } = leg;
  const [amountCents, amountRest] = splitCents(amount);
  const [feeCents, feeRest] = splitCents(fee);
  const [priceCents, priceRest] = splitCents(price);
  const [holdCents, holdRest] = splitCents(hold);
  const [authorizedCents, authorizedRest] = splitCents(authorized);
  const [capturedCents, capturedRest] = splitCents(captured);
  const [releasedCents, releasedRest] = splitCents(released);
  const [refundedCents, refundedRest] = splitCents(refunded);
  const [refundingCents, refundingRest] = splitCents(refunding);
  return {
    ...others,
    ...{ amountCents, feeCents, priceCents, holdCents },
    ...{ amountRest, feeRest, priceRest, holdRest },
    ...{ authorizedCents, capturedCents, releasedCents, refundedCents, refundingCents },
    ...{ authorizedRest, capturedRest, releasedRest, refundedRest, refundingRest },
  };
}

/** `asked` for an offer only, or `chosen` at some time. */
export function partOf(row: Row, providerId: string): 'chosen' | 'asked' | null {
  if (row.paymentProviderId === providerId) return row.payment === 'none' ? null : 'chosen';
  const offer = offers.parse(row.offers).find((each) => each.provider_id === providerId);
  if (!offer) return null;
  return offer.status === 'chosen' ? 'chosen' : 'asked';
}
