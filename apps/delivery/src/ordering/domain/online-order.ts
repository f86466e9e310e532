// What online ordering has said of an order. Its events can be incomplete, repeated and late, so
// each one is merged into what is known, and only what that changes reaches the delivery order.
// A repeat therefore never undoes an operator's correction.
import { comparable, type Money, parseMoney } from '@doorstep/kernel';
import { withAttention } from '../../orders/domain/attention.js';
import type { Attention } from '../../orders/domain/delivery-order.js';
import { type Amendment, differences, FIELDS, isElsewhere } from '../../orders/domain/details.js';
import { totalOf } from '../../orders/domain/items.js';

export type Choice = 'delivery' | 'pickup' | 'cancelled';

/** Amounts as text, by the reference of each payment or refund. */
type Amounts = Readonly<Record<string, string>>;

export interface OnlineOrder {
  readonly choice: Choice | null;
  /** The time of the newest event that chose, or gave an address or contact details. */
  readonly statedAt: Date | null;
  /** The time of the event that gave each detail, and the choice. Without one, `statedAt` counts. */
  readonly givenAt: Readonly<Record<string, Date>>;
  readonly firstAt: Date | null;
  /** The time of the newest event with which the customer put the order together. */
  readonly placedAt: Date | null;
  readonly isSubmitted: boolean;
  readonly details: Amendment;
  readonly payments: Amounts;
  readonly refunds: Amounts;
}

export const UNHEARD_OF: OnlineOrder = {
  choice: null,
  statedAt: null,
  givenAt: {},
  firstAt: null,
  placedAt: null,
  isSubmitted: false,
  details: {},
  payments: {},
  refunds: {},
};

export interface OrderUpdate {
  readonly step: 'browsed' | 'selected' | 'submitted' | 'paid' | 'refunded' | 'cancelled';
  readonly at: Date;
  readonly choice?: Choice | undefined;
  readonly details: Amendment;
  readonly payments?: Amounts;
  readonly refunds?: Amounts;
  /** The reference of the payment that it refunds. */
  readonly paymentRef?: string | null | undefined;
  readonly reason?: string | null | undefined;
}

export const isPlacing = ({ step }: OrderUpdate): boolean =>
  ['browsed', 'selected', 'submitted'].includes(step);

const NO_POSITION = { latitude: null, longitude: null };
const NO_ADDRESS = {
  city: null,
  region: null,
  postalCode: null,
  instructions: null,
  ...NO_POSITION,
};

/** Any event may carry these, so they say nothing of how old a choice or an address is. */
const INCIDENTAL = new Set<string>(['locationId', 'customerId', 'paidOnlineAt']);

const later = (a: Date | null, b: Date): Date => (a && a > b ? a : b);

/** Each detail is as the newest event that speaks of it has it. Null clears one. */
export function merge(known: OnlineOrder, update: OrderUpdate): OnlineOrder {
  const { at } = update;
  const statedAt = (name: string): Date | null =>
    (name === 'choice' ? known.choice : name in known.details && !INCIDENTAL.has(name))
      ? known.statedAt
      : null;
  const timeOf = (name: string): Date | null => known.givenAt[name] ?? statedAt(name);
  const isCurrent = (name: string): boolean => at >= (timeOf(name) ?? at);

  const { problems = [], ...said } = update.details;
  const [was, is] = [known.details.street, said.street];
  // Parts of two addresses must not be mixed.
  const isOtherStreet = was != null && is != null && comparable(was) !== comparable(is);
  const isOldAddress = isOtherStreet && !isCurrent('street');
  const outdated = isOtherStreet
    ? NO_ADDRESS
    : isElsewhere(known.details, said) && isCurrent('city') && isCurrent('postalCode')
      ? NO_POSITION
      : {};
  const entries = [...Object.entries(outdated), ...Object.entries<unknown>(said)].filter(
    ([name, value]) =>
      value !== undefined && isCurrent(name) && !(isOldAddress && name in NO_ADDRESS),
  );
  const names = entries.map(([name]) => name);
  const chooses = update.choice !== undefined && isCurrent('choice');
  const isFinal = known.choice === 'cancelled' || update.choice === 'cancelled';
  const states = chooses || names.some((name) => !INCIDENTAL.has(name));

  const fieldsOf = (test: (name: string) => boolean): (string | null)[] =>
    FIELDS.filter(([name]) => test(name)).map(([, field]) => field);
  const [given, settled] = [
    fieldsOf((name) => names.includes(name)),
    fieldsOf((name) => !isCurrent(name)),
  ];
  const attention = withAttention(
    (known.details.problems ?? []).filter(({ field }) => !given.includes(field)),
    problems.filter(({ field }) => !settled.includes(field)),
  );
  const times = [...Object.keys(known.details), 'choice'].flatMap((name): [string, Date][] => {
    const time = timeOf(name);
    return time && name !== 'problems' ? [[name, time]] : [];
  });
  const stamped = [...names, ...(chooses ? ['choice'] : [])].map((name): [string, Date] => [
    name,
    at,
  ]);
  return {
    choice: isFinal ? 'cancelled' : chooses ? update.choice : known.choice,
    statedAt: states ? later(known.statedAt, at) : known.statedAt,
    givenAt: Object.fromEntries([...times, ...stamped]),
    firstAt: known.firstAt && known.firstAt < at ? known.firstAt : at,
    placedAt: isPlacing(update) ? later(known.placedAt, at) : known.placedAt,
    isSubmitted: known.isSubmitted || update.step === 'submitted',
    details: { ...known.details, ...Object.fromEntries(entries), problems: attention },
    payments: { ...update.payments, ...known.payments },
    refunds: { ...update.refunds, ...known.refunds },
  };
}

const sumOf = (amounts: Amounts): Money =>
  Object.values(amounts).reduce((sum, amount) => sum + (parseMoney(amount) ?? 0n), 0n);
const atLeastZero = (amount: Money): Money => (amount > 0n ? amount : 0n);

/** What is known, with the sums that follow from it. */
export function detailsOf(
  { details, payments, refunds }: OnlineOrder,
  currency: string,
): Amendment {
  if (!details.items) return details;
  const total = totalOf(details.items, currency);
  // An earlier version kept the time of a payment, and not its amount.
  const isPaidUnknown = details.paidOnlineAt && Object.keys(payments).length === 0;
  const paid = atLeastZero(sumOf(payments) - sumOf(refunds));
  return {
    ...details,
    total,
    amountDue: total === null || isPaidUnknown ? null : atLeastZero(total - paid),
  };
}

/** What the delivery order must take over, now that `before` has become `after`. */
export function news(before: Amendment, after: Amendment): Amendment {
  const hasMoved = isElsewhere(before, after);
  // Some systems send null for all that they lack. That must not clear what an operator added.
  const unsaid = FIELDS.map(([name]): [string, null] => [name, null]);
  const changes = differences(
    hasMoved ? before : { ...Object.fromEntries(unsaid), ...before },
    after,
  );
  const isNew = (problem: Attention): boolean =>
    !before.problems?.some(
      ({ field, detail }) => field === problem.field && detail === problem.detail,
    );
  const { latitude, longitude } = after;
  return {
    ...changes,
    ...(hasMoved && { latitude, longitude }),
    problems: after.problems?.filter(isNew),
  };
}
