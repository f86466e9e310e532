// Tills count from the same number and start again daily, so a number can name several online
// orders. An event is matched by its location, its customer and its time.
import { comparable, HOUR_MS, narrow, phoneDigits } from '@doorstep/kernel';
import type { Amendment } from '../../orders/domain/details.js';
import { isPlacing, type OnlineOrder, type OrderUpdate } from './online-order.js';

/** Less than a restaurant is closed overnight, and more than an order takes. */
const NUMBER_RESTS_MS = 6 * HOUR_MS;
/** A phone may be typed with or without its country and area. */
const PHONE_ENDING = 7;

export interface Candidate {
  readonly known: OnlineOrder;
  /** How its delivery order stands, if it has one. */
  readonly delivery: 'open' | 'delivered' | 'undelivered' | null;
}

const KEYS = {
  customerId: (text: string): string => text,
  customerName: comparable,
  customerEmail: comparable,
  customerPhone: (text: string): string =>
    phoneDigits(text.split(/[a-z#;]/i)[0] ?? '').slice(-PHONE_ENDING) || text,
  street: comparable,
  locationId: (text: string): string => text,
};
type Clue = keyof typeof KEYS;
const PERSON = ['customerId', 'customerName', 'customerEmail', 'customerPhone'] as const;

function compare(a: Amendment, b: Amendment, clue: Clue): 'same' | 'other' | null {
  const [one, another] = [a[clue], b[clue]];
  if (one == null || another == null) return null;
  return KEYS[clue](one) === KEYS[clue](another) ? 'same' : 'other';
}

/**
 * One detail that differs is a correction, a move or a guest who signed in. It takes several, and
 * more than agree, to make it someone else's order.
 */
export function isAnotherCustomers(
  known: OnlineOrder,
  update: Pick<OrderUpdate, 'details'> & Partial<OrderUpdate>,
): boolean {
  const count = (verdict: 'same' | 'other', ...clues: Clue[]): number =>
    clues.filter((clue) => compare(known.details, update.details, clue) === verdict).length;
  if (count('same', 'customerId') > 0) return false;
  if (count('other', ...PERSON) === 0 && count('same', ...PERSON) > 0) return false;
  const isNewer = update.at !== undefined && known.placedAt !== null && update.at > known.placedAt;
  const startsAnew = update.step === 'browsed' && isNewer && count('other', 'locationId') > 0;
  const changesHands =
    known.isSubmitted &&
    (isNewer || update.step === 'submitted') &&
    count('other', 'customerId') > 0;
  const against =
    count('other', ...PERSON, 'street', 'locationId') + Number(startsAnew) + Number(changesHands);
  const margin = count('other', 'customerId', 'locationId') > 0 ? 0 : 1;
  return against >= 2 && against > count('same', ...PERSON, 'street') + margin;
}

function hasEnded({ known, delivery }: Candidate): boolean {
  return (
    delivery === 'delivered' ||
    known.choice === 'cancelled' ||
    (known.choice === 'delivery' && delivery !== 'open')
  );
}

/** Whether the event is of a later order, to which the number has come round. */
function isOver(candidate: Candidate, update: OrderUpdate): boolean {
  const { known, delivery } = candidate;
  if (delivery === 'open' || !(isPlacing(update) || update.step === 'paid')) return false;
  const is = (verdict: 'same' | 'other', clue: Clue): boolean =>
    compare(known.details, update.details, clue) === verdict;
  const lastAt = (known.placedAt ?? known.statedAt ?? known.firstAt ?? update.at).getTime();
  const dueAt = Math.max(lastAt, known.details.requestedAt?.getTime() ?? lastAt);
  const hasRested =
    update.at.getTime() - (known.choice === 'cancelled' ? lastAt : dueAt) >= NUMBER_RESTS_MS;
  // Nobody tells us when a pickup ends, or a cart is abandoned.
  if (!hasEnded(candidate)) return hasRested && (known.isSubmitted || !is('same', 'customerId'));
  const isLater = isPlacing(update) && update.at.getTime() >= lastAt;
  const isOtherDoor = delivery === 'delivered' && is('other', 'street');
  const isOtherPerson =
    PERSON.some((clue) => is('other', clue)) && !PERSON.some((clue) => is('same', clue));
  return hasRested || (isLater && (isOtherDoor || isOtherPerson));
}

/** The orders under its number that an event can be about, of `all`, oldest first. None means a new one. */
export function fittingOrders<T extends Candidate>(
  all: readonly T[],
  update: OrderUpdate,
  isPerLocation: boolean,
): readonly T[] {
  const is =
    (verdict: 'same' | 'other', clue: Clue) =>
    ({ known }: T): boolean =>
      compare(known.details, update.details, clue) === verdict;
  const hasBegun =
    (leadMs: number) =>
    ({ known }: T): boolean =>
      (known.firstAt?.getTime() ?? 0) - leadMs <= update.at.getTime();
  const possible = all.filter(
    (each) =>
      !(isPerLocation && is('other', 'locationId')(each)) &&
      !isAnotherCustomers(each.known, update) &&
      !isOver(each, update),
  );
  const isLive = (each: T): boolean => !hasEnded(each);
  const likely = narrow(
    possible,
    is('same', 'locationId'),
    hasBegun(NUMBER_RESTS_MS),
    ...PERSON.map((clue) => is('same', clue)),
    is('same', 'street'),
    ({ known }) =>
      update.step === 'refunded' && Object.hasOwn(known.payments, update.paymentRef ?? ''),
    ({ known }) => update.step === 'refunded' && Object.keys(known.payments).length > 0,
  );
  if (likely.filter(isLive).length > 1) return likely.filter(isLive);
  // A refund is as likely to be for an order that has ended.
  const current = narrow(likely, hasBegun(0), (each) => update.step !== 'refunded' && isLive(each));
  // Orders that followed each other at one till are told apart by time alone.
  const tills = new Set(current.map(({ known }) => known.details.locationId));
  return tills.size > 1 ? current : current.slice(-1);
}
