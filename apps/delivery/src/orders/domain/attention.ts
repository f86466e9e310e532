import { dialable, phoneDigits } from '@doorstep/kernel';
import { orderFlagged } from '@doorstep/messages';
import {
  type Attention,
  type DeliveryOrder,
  orderReference,
  revise,
  type Step,
} from './delivery-order.js';

const MOST_ENTRIES = 50;
const SHORTEST_PHONE_DIGITS = 7;

/** A new entry replaces one with its code and field. */
export function withAttention(
  list: readonly Attention[],
  added: readonly Attention[],
): Attention[] {
  const entries = new Map([...list, ...added].map((each) => [`${each.code} ${each.field}`, each]));
  return [...entries.values()].slice(-MOST_ENTRIES);
}

/** For what must not wait until someone opens the order: it joins the dispatcher's flagged ones. */
export function flagFor(before: DeliveryOrder, cause: Attention, at: Date): Step {
  const order = revise(before, {
    flagged: true,
    attention: withAttention(before.attention, [cause]),
  });
  return { order, facts: [orderFlagged.of({ ...orderReference(order), code: cause.code }, at)] };
}

interface Contact {
  readonly customerPhone?: string | null;
  readonly customerPhoneDialable?: string | null;
  readonly problems?: readonly Attention[];
}

/** Adds the dialable form to details that give a phone. `country` is the tenant's. */
export function withDialable<T extends Contact>(details: T, country: string | null): T {
  const { customerPhone: typed, problems = [] } = details;
  if (typed === undefined) return details;
  const customerPhoneDialable = dialable(typed, country);
  if (typed === null || customerPhoneDialable !== null)
    return { ...details, customerPhoneDialable };
  // With no country, a national number cannot be read, and may well be right.
  const mayBeRight =
    !country && !typed.includes('+') && phoneDigits(typed).length >= SHORTEST_PHONE_DIGITS;
  const detail = 'The phone is not a whole number, so it may not reach the customer.';
  const problem = { code: 'phone_not_dialable', field: 'customer.phone', detail };
  return {
    ...details,
    customerPhoneDialable,
    problems: mayBeRight ? problems : [...problems, problem],
  };
}
