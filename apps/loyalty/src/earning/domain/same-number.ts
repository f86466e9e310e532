import { accept } from '@doorstep/kernel';
import { continues, contradicts, type Found, isSuperseded, onlyOne } from './matching.js';
import { differ, emptyOrder, type Order, type OrderEvent, type OrderKey } from './order.js';
import { detach, locationsOf, paymentNamed } from './separation.js';

/**
 * Where each location numbers its own orders, any other event that names its location needs only
 * two loaded: that location's present order, and the one with no scope.
 */
export function mayBeOfEarlierOrder({ channel, refund, cancelled }: OrderEvent): boolean {
  return channel === 'online' && (refund !== undefined || cancelled === true);
}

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

  /** The order that an event is about, which may be a new one. */
  find(event: OrderEvent, isPerLocation: boolean): Found {
    const found = isPerLocation ? this.findPerLocation(event) : this.findChainWide(event);
    if (!found.accepted || !isSuperseded(found.value, event)) return found;
    const { scope, customer, payments } = found.value;
    this.rearrange({
      ...found.value,
      scope: `${scope ?? ''}@${customer?.at ?? payments[0]?.paidAt}`,
    });
    return accept(emptyOrder(this.key, scope));
  }

  private findPerLocation(event: OrderEvent): Found {
    const { locationId } = event;
    this.separate(locationId);
    const found = locationId === null ? this.anywhere(event) : this.at(locationId, event);
    return found.accepted ? accept(this.withEarlyRefunds(found.value, event)) : found;
  }

  /** Where a number is the chain's, another location is a move, unless it has another customer. */
  private findChainWide(event: OrderEvent): Found {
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

  private at(locationId: string, event: OrderEvent): Found {
    const own = this.byScope.get(locationId);
    if (own && !mayBeOfEarlierOrder(event)) return accept(own);
    if (own)
      return onlyOne(
        [own, ...this.all.filter(({ scope }) => scope?.startsWith(`${locationId}@`))],
        event,
      );
    const unplaced = this.byScope.get(null);
    if (unplaced?.location !== null || !continues(unplaced, event)) {
      return accept(emptyOrder(this.key, locationId));
    }
    this.rearrange(emptyOrder(this.key, null));
    return accept({ ...unplaced, scope: locationId });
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
