// An order is the set of events that were received about it. Applying one twice, or in another order,
// gives the same set; `settle` then works out the points from the set alone.
import { accept, type Money, type Decision, refuse } from '@doorstep/kernel';
import type { Moment } from '../../program/domain/period.js';
import { MAX_POINTS, type ProgramHistory } from '../../program/domain/program.js';

export const CHANNELS = ['dine_in', 'online'] as const;
export type Channel = (typeof CHANNELS)[number];

export const STANDINGS = [
  'earned',
  'no_customer',
  'not_enrolled',
  'before_enrolment',
  'awaiting_reactivation',
  'suspended',
  'program_off',
] as const;
/** Whether a payment earned, and if not, why not. */
export type Standing = (typeof STANDINGS)[number];

/** The terms on which a payment earned, and what it has in the ledger now. */
export interface Earning {
  readonly customerId: string;
  readonly multiplier: string;
  readonly expiresAt: Moment | null;
  readonly points: number;
}

export interface Payment {
  /** The transaction reference, or where there is none the event's id. */
  readonly id: string;
  readonly hasRef: boolean;
  readonly amount: Money;
  readonly tip: Money;
  readonly paidAt: Moment;
  readonly heardAt: Moment;
  readonly customerId: string | null;
  readonly locationId: string | null;
  readonly programVersion: number;
  readonly standing: Standing;
  readonly earning: Earning | null;
}

export interface Refund {
  readonly id: string;
  readonly amount: Money;
  readonly at: Moment;
  readonly transactionRef: string | null;
  readonly locationId: string | null;
}

/** Where events disagree, the weightier one holds, and then the later. */
export interface RankedValue {
  readonly value: string;
  readonly weight: number;
  readonly at: Moment;
}

export interface OrderKey {
  readonly channel: Channel;
  readonly ref: string;
}

export interface Order extends OrderKey {
  /**
   * Tells apart the orders of one number: the location, or null for the one that needed none. One
   * whose number has come round again adds `@` and when it was placed.
   */
  readonly scope: string | null;
  readonly customer: RankedValue | null;
  readonly location: RankedValue | null;
  /** Cancelled, with its money given back. */
  readonly cancelled: boolean;
  readonly payments: readonly Payment[];
  readonly refunds: readonly Refund[];
}

/** How far an event's word on the customer and the location counts. */
export const WEIGHT = { afterwards: 0, browsing: 1, checkout: 2, placing: 3 } as const;

/** What one event says. */
export interface OrderEvent extends OrderKey {
  readonly at: Moment;
  readonly weight: number;
  readonly locationId: string | null;
  readonly placedBy?: string | null;
  readonly payment?: Pick<Payment, 'id' | 'hasRef' | 'amount' | 'tip' | 'paidAt' | 'customerId'>;
  readonly refund?: Refund;
  readonly cancelled?: boolean;
}

export type OrderRefusal = 'loyalty.order_too_long' | 'loyalty.payment_too_large';

const MAX_PAYMENTS_AND_REFUNDS = 1000;

export function emptyOrder({ channel, ref }: OrderKey, scope: string | null): Order {
  return {
    channel,
    ref,
    scope,
    customer: null,
    location: null,
    cancelled: false,
    payments: [],
    refunds: [],
  };
}

/** A till's clock can be ahead, but nothing was paid after it was received. */
export function madeAt({ paidAt, heardAt }: Pick<Payment, 'paidAt' | 'heardAt'>): Moment {
  return Math.min(paidAt, heardAt);
}

export function payerOf(order: Order, payment: Payment): string | null {
  return payment.customerId ?? order.customer?.value ?? null;
}

export function locationOf(order: Order, payment: Payment): string | null {
  return payment.locationId ?? order.location?.value ?? null;
}

/** Everyone whose account the order can touch. */
export function customersOf(order: Order): string[] {
  return order.payments
    .flatMap((payment) => [payerOf(order, payment), payment.earning?.customerId])
    .filter((id) => id != null);
}

export function waitingFor(order: Order): string[] {
  return order.payments
    .filter(({ standing }) => standing === 'not_enrolled' || standing === 'awaiting_reactivation')
    .flatMap((payment) => payerOf(order, payment) ?? []);
}

/** Both are known, and they are not the same. */
export function differ(one: string | null | undefined, other: string | null | undefined): boolean {
  return one != null && other != null && one !== other;
}

/** References repeat between locations too, though an order that moved may say its own again. */
function isAnother(known: Payment | Refund, amount: Money, locationId: string | null): boolean {
  return known.amount !== amount && differ(known.locationId, locationId);
}

export function applyEvent(
  order: Order,
  event: OrderEvent,
  programs: ProgramHistory,
  now: Moment,
): Decision<Order, OrderRefusal> {
  const { payment: sent, refund } = event;
  let { payments, refunds } = order;
  if (sent) {
    const index = payments.findIndex(
      (each) =>
        each.id === sent.id &&
        each.hasRef === sent.hasRef &&
        !isAnother(each, sent.amount, event.locationId),
    );
    const known = payments[index];
    if (known) {
      // A repeat can fill a gap, but changes nothing that was said before.
      const customerId = known.customerId ?? sent.customerId;
      const locationId = known.locationId ?? event.locationId;
      payments = payments.with(index, { ...known, customerId, locationId });
    } else {
      const program = programs.inForceAt(madeAt({ paidAt: sent.paidAt, heardAt: now }));
      if (program.mostPointsFor(sent.amount + sent.tip) > MAX_POINTS) {
        return refuse('loyalty.payment_too_large', { limit: MAX_POINTS });
      }
      const payment: Payment = {
        ...sent,
        heardAt: now,
        locationId: event.locationId,
        programVersion: program.version,
        standing: 'no_customer',
        earning: null,
      };
      payments = [...payments, payment];
    }
  }
  if (refund) {
    const { id, amount, locationId } = refund;
    const isKnown = refunds.some((each) => each.id === id && !isAnother(each, amount, locationId));
    if (!isKnown) refunds = [...refunds, refund];
  }
  if (payments.length + refunds.length > MAX_PAYMENTS_AND_REFUNDS) {
    return refuse('loyalty.order_too_long', { limit: MAX_PAYMENTS_AND_REFUNDS });
  }
  return accept({
    ...order,
    customer: higherRanked(order.customer, event.placedBy ?? null, event),
    location: higherRanked(order.location, event.locationId, event),
    cancelled: order.cancelled || event.cancelled === true,
    payments,
    refunds,
  });
}

function higherRanked(
  known: RankedValue | null,
  value: string | null,
  { weight, at }: OrderEvent,
): RankedValue | null {
  if (value === null) return known;
  if (!known) return { value, weight, at };
  const lead = weight - known.weight || at - known.at || (value > known.value ? 1 : -1);
  return lead > 0 ? { value, weight, at } : known;
}
