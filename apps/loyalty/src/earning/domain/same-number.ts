import { accept, type Decision, refuse } from '@doorstep/kernel';
import { differ, emptyOrder, type Order, type OrderEvent, type OrderKey, WEIGHT } from './order.js';
import { detach, locationsOf, paymentNamed } from './separation.js';

type Found = Decision<Order, 'loyalty.order_ambiguous'>;

/** The orders of one channel that have the same number, and which of them an event is about. */
export class SameNumber {
  private readonly byScope = new Map<string | null, Order>();
  private readonly changedScopes = new Set<string | null>();
  private readonly unsettledScopes = new Set<string | null>();

  constructor(
    private readonly key: OrderKey,
    stored: readonly Order[],
  ) {
    for (const order of stored) this.byScope.set(order.scope, order);
  }

  /** Without any that was emptied by giving all that it had to another. */
  get all(): Order[] {
    return [...this.byScope.values()].filter(
      ({ customer, location, cancelled, payments, refunds }) =>
        (customer ?? location) !== null || cancelled || payments.length + refunds.length > 0,
    );
  }

  get changed(): Order[] {
    return this.withScopes(this.changedScopes);
  }

  /** Those that were rearranged while another was being found. */
  get unsettled(): Order[] {
    return this.withScopes(this.unsettledScopes);
  }

  /** Keeps an order whose points are settled. */
  put(order: Order): void {
    this.byScope.set(order.scope, order);
    this.changedScopes.add(order.scope);
    this.unsettledScopes.delete(order.scope);
  }

  /** Gives one location, or each, its own order, out of one that was kept by its number alone. */
  separate(only: string | null = null): void {
    let shared = this.byScope.get(null);
    if (!shared) return;
    for (const id of locationsOf(shared)) {
      if (differ(id, only) || this.byScope.has(id)) continue;
      const { part, rest } = detach(shared, id);
      this.rearrange(part);
      this.rearrange(rest);
      shared = rest;
    }
  }

  /**
   * Where each location numbers its own orders. For an event that names its location, it is enough
   * to have loaded that location's order and the one with no scope.
   */
  findPerLocation(event: OrderEvent): Found {
    const { locationId } = event;
    this.separate(locationId);
    const found = locationId === null ? this.anywhere(event) : accept(this.at(locationId, event));
    return found.accepted ? accept(this.withEarlyRefunds(found.value, event)) : found;
  }

  /** Where a number is the chain's, another location is a move, unless it has another customer. */
  findChainWide(event: OrderEvent): Found {
    const { all } = this;
    const { locationId, placedBy } = event;
    const clashes = ({ location, customer }: Order): boolean =>
      differ(location?.value, locationId) && differ(customer?.value, placedBy);
    const fitting = all.filter((order) => !clashes(order));
    if (fitting.length > 0) return onlyOne(fitting, event);
    const [first] = all;
    if (!first || locationId === null) return accept(emptyOrder(this.key, null));

    let scope = locationId;
    // The order that began at this location may have moved away.
    while (this.byScope.has(scope)) scope += '+';
    const { part, rest } = detach(first, locationId);
    this.rearrange(rest);
    return accept({ ...part, scope, customer: null, location: null, cancelled: false });
  }

  private withScopes(scopes: ReadonlySet<string | null>): Order[] {
    return [...scopes].flatMap((scope) => this.byScope.get(scope) ?? []);
  }

  private rearrange(order: Order): void {
    this.put(order);
    this.unsettledScopes.add(order.scope);
  }

  private at(locationId: string, event: OrderEvent): Order {
    const own = this.byScope.get(locationId);
    if (own) return own;
    const unplaced = this.byScope.get(null);
    if (unplaced?.location !== null || !continues(unplaced, event)) {
      return emptyOrder(this.key, locationId);
    }
    this.rearrange(emptyOrder(this.key, null));
    return { ...unplaced, scope: locationId };
  }

  private anywhere(event: OrderEvent): Found {
    const ref = event.refund?.transactionRef;
    const fitting = this.all.filter((order) =>
      ref ? paymentNamed(order, ref) : order.location === null || !contradicts(order, event),
    );
    if (fitting.length > 0) return onlyOne(fitting, event);
    return accept(this.byScope.get(null) ?? emptyOrder(this.key, null));
  }

  /** A refund that named no location, and came before its payment, waits in the order with none. */
  private withEarlyRefunds(order: Order, { payment }: OrderEvent): Order {
    const waiting = this.byScope.get(null);
    if (!payment || !waiting || order.scope === null) return order;
    const isBare = waiting.payments.length === 0 && (waiting.customer ?? waiting.location) === null;
    const due = waiting.refunds.filter(({ transactionRef: ref }) =>
      ref === null ? isBare : payment.hasRef && ref === payment.id && !paymentNamed(waiting, ref),
    );
    if (due.length === 0) return order;
    this.rearrange({ ...waiting, refunds: waiting.refunds.filter((each) => !due.includes(each)) });
    const unknown = due.filter(({ id }) => !order.refunds.some((known) => known.id === id));
    return { ...order, refunds: [...order.refunds, ...unknown] };
  }
}

/** The event names another customer, or another payment under the same reference. */
function contradicts(order: Order, { placedBy, weight, payment }: OrderEvent): boolean {
  const { customer } = order;
  if (customer && differ(customer.value, placedBy) && customer.weight >= weight) return true;
  const known = payment?.hasRef ? paymentNamed(order, payment.id) : undefined;
  if (!known || !payment) return false;
  return known.amount !== payment.amount || differ(known.customerId, payment.customerId);
}

/** Whether the first event from a location is about the order that has named none so far. */
function continues(order: Order, event: OrderEvent): boolean {
  if (contradicts(order, event)) return false;
  const { payment, refund } = event;
  if (refund?.transactionRef) return paymentNamed(order, refund.transactionRef) !== undefined;
  if (event.channel === 'online') return true;
  // A till says where it is in all of its payments or in none, so a new payment is another till's.
  return order.payments.some(({ id }) => !payment || id === payment.id);
}

/** Narrows by what the event says, and never guesses among those that are left. */
function onlyOne(fitting: readonly Order[], event: OrderEvent): Found {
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
  const [order] = left;
  if (order && left.length === 1) return accept(order);
  const locations = left.map(({ location }) => location?.value ?? 'no location').sort();
  return refuse('loyalty.order_ambiguous', {
    reason:
      `The number ${event.ref} is that of ${left.length} orders, at ${locations.slice(0, 10).join(', ')}. ` +
      "Send the event again with its order's locationId, under a new event_id.",
  });
}
