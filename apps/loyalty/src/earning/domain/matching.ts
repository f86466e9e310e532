// Whether an event fits an order that has its number.
import { accept, type Decision, HOUR_MS, refuse } from '@doorstep/kernel';
import { differ, type Order, type OrderEvent, WEIGHT } from './order.js';
import { paymentNamed } from './separation.js';

export type Found = Decision<Order, 'loyalty.order_ambiguous'>;

/** The event names another customer, or another payment under the same reference. */
export function contradicts(order: Order, { placedBy, weight, payment }: OrderEvent): boolean {
  const { customer } = order;
  if (customer && differ(customer.value, placedBy) && customer.weight >= weight) return true;
  const known = payment?.hasRef ? paymentNamed(order, payment.id) : undefined;
  if (!known || !payment) return false;
  return known.amount !== payment.amount || differ(known.customerId, payment.customerId);
}

/** Whether the first event from a location is about the order that has named none so far. */
export function continues(order: Order, event: OrderEvent): boolean {
  if (contradicts(order, event)) return false;
  const { payment, refund } = event;
  if (refund?.transactionRef) return paymentNamed(order, refund.transactionRef) !== undefined;
  if (event.channel === 'online') return true;
  // A till says where it is in all of its payments or in none, so a new payment is another till's.
  return order.payments.some(({ id }) => !payment || id === payment.id);
}

/** Narrows by what the event says, and never guesses between locations. */
export function onlyOne(fitting: readonly Order[], event: OrderEvent): Found {
  const clues: ((order: Order) => boolean)[] = [
    ({ customer }) => customer !== null && customer.value === event.placedBy,
    ({ location }) => location !== null && location.value === event.locationId,
    (order) => paymentNamed(order, event.refund?.transactionRef) !== undefined,
    // One that was only browsed is not yet an order.
    ({ payments, customer, location }) =>
      payments.length > 0 ||
      Math.max(customer?.weight ?? 0, location?.weight ?? 0) > WEIGHT.browsing,
  ];
  let left = fitting;
  for (const clue of clues) if (left.length > 1 && left.some(clue)) left = left.filter(clue);
  const order = left.length === 1 ? left[0] : currentAt(left, event.at);
  if (order) return accept(order);
  const locations = left.map(({ location }) => location?.value ?? 'no location').sort();
  return refuse('loyalty.order_ambiguous', {
    reason:
      `The number ${event.ref} is that of ${left.length} orders, at ${locations.slice(0, 10).join(', ')}. ` +
      "Send the event again with its order's locationId, under a new event_id.",
  });
}

const placedAt = ({ customer }: Order): number | null =>
  customer?.weight === WEIGHT.placing ? customer.at : null;

/** Less than a restaurant is closed overnight, and more than a bill stays open. */
const NUMBER_RESTS_MS = 6 * HOUR_MS;

/** A till that restarts its references with its bill numbers gives another payment the same name. */
function isNextDaysBill(order: Order, event: OrderEvent): boolean {
  const { channel, locationId, payment } = event;
  if (channel !== 'dine_in' || locationId === null || !payment) return false;
  const hasRested = order.payments.every(
    ({ paidAt }) => payment.paidAt - paidAt >= NUMBER_RESTS_MS,
  );
  return hasRested && contradicts(order, event);
}

/** The number has come round: another customer placed an order, after this one's had paid. */
export function isSuperseded(order: Order, event: OrderEvent): boolean {
  const { placedBy, weight, at } = event;
  if (isNextDaysBill(order, event)) return true;
  return (
    weight === WEIGHT.placing &&
    differ(order.customer?.value, placedBy) &&
    (placedAt(order) ?? Infinity) < at &&
    order.payments.some(({ paidAt }) => paidAt <= at)
  );
}

/** Of orders that followed each other in one place, the one that had the number at the time. */
function currentAt(orders: readonly Order[], at: number): Order | undefined {
  const places = new Set(orders.flatMap(({ location }) => location?.value ?? []));
  if (places.size > 1 || orders.some((order) => placedAt(order) === null)) return undefined;
  const inTurn = orders.toSorted((a, b) => (placedAt(a) ?? 0) - (placedAt(b) ?? 0));
  return inTurn.findLast((order) => (placedAt(order) ?? 0) <= at) ?? inTurn[0];
}
