// What online ordering has said of an order. Its events can be incomplete, repeated and late, so
// each one is merged into what is known, and only what that changes reaches the delivery order.
// A repeat therefore never undoes an operator's correction.
import type { Amendment } from '../../orders/domain/details.js';

export type Choice = 'delivery' | 'pickup' | 'cancelled';

export interface OnlineOrder {
  readonly choice: Choice | null;
  /** The time of the newest event that chose, or gave an address or contact details. */
  readonly statedAt: Date | null;
  /** The time of the event that gave each incidental detail. */
  readonly givenAt: Readonly<Record<string, Date>>;
  readonly details: Amendment;
}

export const UNHEARD_OF: OnlineOrder = { choice: null, statedAt: null, givenAt: {}, details: {} };

export interface OrderUpdate {
  readonly at: Date;
  readonly choice?: Choice | undefined;
  readonly details: Amendment;
}

const NO_ADDRESS = { city: null, region: null, postalCode: null, instructions: null };

/** Any event may carry these, so they must not shut out a choice or an address that is late. */
const INCIDENTAL = new Set<string>(['locationId', 'customerId', 'paidOnlineAt']);

export function merge(known: OnlineOrder, update: OrderUpdate): OnlineOrder {
  const isOutdated = (name: string): boolean => update.at < (known.givenAt[name] ?? update.at);
  const given: Amendment = Object.fromEntries(
    Object.entries(update.details).filter(([name, value]) => value != null && !isOutdated(name)),
  );
  const isFinal = known.choice === 'cancelled' || update.choice === 'cancelled';
  const isStale = known.statedAt !== null && update.at < known.statedAt;
  const { street } = known.details;
  // Parts of two addresses must not be mixed.
  const isElsewhere = street != null && given.street != null && given.street !== street;

  if (isStale) {
    const blanks = { ...given, ...(isElsewhere && NO_ADDRESS), ...known.details };
    const choice = isFinal ? 'cancelled' : (known.choice ?? update.choice ?? null);
    return { ...known, choice, details: withoutNewNulls(blanks, known.details) };
  }
  const states = update.choice ?? Object.keys(given).some((name) => !INCIDENTAL.has(name));
  const incidental = Object.keys(given).filter((name) => INCIDENTAL.has(name));
  return {
    givenAt: {
      ...known.givenAt,
      ...Object.fromEntries(incidental.map((name) => [name, update.at])),
    },
    choice: isFinal ? 'cancelled' : (update.choice ?? known.choice),
    statedAt: states ? update.at : known.statedAt,
    details: { ...known.details, ...(isElsewhere && NO_ADDRESS), ...given },
  };
}

function withoutNewNulls(details: Amendment, known: Amendment): Amendment {
  return Object.fromEntries(
    Object.entries(details).filter(([name, value]) => value !== null || name in known),
  );
}
