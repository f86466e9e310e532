// A delivery order is pending until it is assigned, and in transit once dispatched. It ends as
// delivered, failed or cancelled, and until then it can pass to another driver. A driver may have
// been offline, so its trail, issues and payment can still come in after the end.
import { type Decision, type Money, refuse } from '@doorstep/kernel';
import type { DELIVERY_STATUSES, Fact, ISSUE_TYPES, PAYMENT_METHODS } from '@doorstep/messages';
import type { GeocoderMatch } from '../../addresses/domain/matches.js';
import type { Invoice, Shortfalls } from '../../invoices/domain/invoice.js';
import type { Alert } from '../../planning/domain/snapshot.js';
import type { Restaurant } from '../../restaurants/domain/restaurant.js';

export const STOP_KINDS = ['dropoff', 'pickup'] as const;
export const OPEN_STATUSES = ['pending', 'assigned', 'in_transit'] as const;
export const NO_ANSWER_CHOICES = ['leave_at_door', 'call_then_return', 'return'] as const;
export const LOCATORS = ['earlier_delivery', 'geocoder'] as const;
export type Status = (typeof DELIVERY_STATUSES)[number];

/** An order from online ordering can lack any of these but its id. */
export interface OrderDetails {
  readonly orderId: string;
  readonly locationId: string | null;
  /** As it was when the order was last open. */
  readonly restaurant: Restaurant | null;
  /** The customer has chosen delivery, and has neither placed nor paid for the order yet. */
  readonly inCheckout: boolean;
  readonly requestedAt: Date | null;
  readonly readyAt: Date | null;
  readonly promisedAt: Date | null;
  readonly requiresProof: boolean;
  readonly paidOnlineAt: Date | null;
  readonly customerId: string | null;
  readonly customerName: string | null;
  readonly customerPhone: string | null;
  /** What a `tel:` link takes. `withDialable` works it out. */
  readonly customerPhoneDialable: string | null;
  readonly customerEmail: string | null;
  readonly street: string | null;
  readonly city: string | null;
  readonly region: string | null;
  readonly postalCode: string | null;
  readonly instructions: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
  /** What the driver does if nobody answers. */
  readonly ifNoAnswer: (typeof NO_ANSWER_CHOICES)[number] | null;
  readonly items: Item[];
  readonly total: Money | null;
  /** What is still to be paid, if that is known. */
  readonly amountDue: Money | null;
}

/** Stored and shown as it is. The price is for one. */
export type Item = Readonly<{
  name: string;
  quantity: number;
  price: string | null;
  notes: string | null;
}>;

/** Something for a person to look at. It goes when its field changes, or at a review. */
export type Attention = Readonly<{ code: string; field: string | null; detail: string }>;

/** Stored and shown as it is. */
export type Issue = Readonly<{
  id: string;
  type: (typeof ISSUE_TYPES)[number];
  description: string;
  driver_id: string | null;
  occurred_at: string;
  received_at: string;
}>;

/** What is settled when an order is created. */
export interface Terms {
  readonly kind: (typeof STOP_KINDS)[number];
  /** The pickup that brings this drop-off's goods. */
  readonly pickupId: string | null;
  readonly invoice: Invoice | null;
  readonly requiresSignature: boolean;
  readonly quoteId: string | null;
  readonly deliveryFee: Money | null;
  /** It carries a leg of Fulfillment's, which decides what follows a failure. */
  readonly isLeg: boolean;
  /** The failed delivery order that this one tries again, and the first of those. */
  readonly previousAttemptId: string | null;
  readonly firstAttemptId: string | null;
}

export interface DeliveryOrder extends OrderDetails, Terms {
  readonly id: string;
  readonly tenantId: string;
  readonly version: number;
  readonly status: Status;
  readonly driverId: string | null;
  readonly pastDriverIds: string[];
  /** The planner's trip through which its driver has it. Null if a person chose the driver. */
  readonly tripId: string | null;
  /** The planner's forecast: these three change with no new version. */
  readonly expectedAt: Date | null;
  readonly dispatchNote: string | null;
  readonly alerts: Alert[];
  /** Those that have had their event since the promise was made. */
  readonly raisedAlerts: Alert[];
  readonly lastLatitude: number | null;
  readonly lastLongitude: number | null;
  readonly lastSeenAt: Date | null;
  /** Whether the trail has an impossible jump. Null if it has not been looked at as a whole. */
  readonly hasJumps: boolean | null;
  /** It was created while another with its `orderId` was open. */
  readonly sharesOrderId: boolean;
  readonly attention: Attention[];
  readonly proofEventId: string | null;
  /** Why an operator confirmed it without the proof that it requires. */
  readonly proofOverride: string | null;
  readonly signature: string | null;
  readonly recipientName: string | null;
  readonly signatureStrokes: number[][][] | null;
  readonly shortfalls: Shortfalls;
  /** The customer fetched it from the seller, so no driver delivered it. */
  readonly atCounter: boolean;
  /** When its driver confirmed the cancellation. */
  readonly retiredAt: Date | null;
  readonly tip: Money | null;
  readonly paymentMethod: (typeof PAYMENT_METHODS)[number] | null;
  /** What was paid at the door, without the tip. */
  readonly amountPaid: Money | null;
  readonly nextAttemptId: string | null;
  readonly returnedAt: Date | null;
  /** How often its tracking link has been replaced. */
  readonly linkVersion: number;
  /** Null if its coordinates were given, or it has none. */
  readonly locatedBy: (typeof LOCATORS)[number] | null;
  /** What the geocoder said of its present address. Null until it has been asked. */
  readonly geocoderMatch: GeocoderMatch | null;
  readonly issues: Issue[];
  /** There is work on it that a dispatcher should look at. */
  readonly flagged: boolean;
  readonly endReason: string | null;
  /** That is final: the seller cannot send the invoice out again. */
  readonly cancelledBySeller: boolean;
  readonly createdAt: Date;
  readonly assignedAt: Date | null;
  readonly dispatchedAt: Date | null;
  readonly arrivedAt: Date | null;
  readonly deliveredAt: Date | null;
  readonly paidAt: Date | null;
  readonly endedAt: Date | null;
  /** When its end was recorded. A device's clock never decides how long a link lasts. */
  readonly closedAt: Date | null;
}

export interface Point {
  readonly latitude: number;
  readonly longitude: number;
  readonly recordedAt: Date;
}

export interface TrailPoint extends Point {
  readonly driverId: string;
  readonly receivedAt: Date;
}

/** The order as it now stands, and what happened to it. With no facts, nothing changed. */
export interface Step {
  readonly order: DeliveryOrder;
  readonly facts: readonly Fact[];
  readonly points?: readonly TrailPoint[];
}

/** The circumstances of a command. */
export interface CommandContext {
  /** When it happened, by the sender's clock. */
  readonly at: Date;
  /** When it was recorded. */
  readonly now: Date;
  /** The driver who did it. Null for anyone else. */
  readonly driverId: string | null;
  readonly byOperator: boolean;
  /** It comes from a driver's queue, so what followed it may be known already. */
  readonly queued: boolean;
  readonly newId: () => string;
  /** The order's points so far. Only a command that `needsTrail` can rely on it. */
  readonly trail: () => readonly TrailPoint[];
}

export type OrderRefusal =
  | 'delivery.wrong_status'
  | 'delivery.proof_required'
  | 'delivery.override_not_allowed'
  | 'delivery.signature_required'
  | 'delivery.unknown_line'
  | 'delivery.line_exceeded'
  | 'delivery.already_paid'
  | 'delivery.amount_required'
  | 'delivery.too_many_issues';

export type OrderDecision = Decision<Step, OrderRefusal>;

export function isOpen(order: Pick<DeliveryOrder, 'status'>): boolean {
  return OPEN_STATUSES.some((status) => status === order.status);
}

export function hasDriven(order: DeliveryOrder, driverId: string): boolean {
  return order.driverId === driverId || order.pastDriverIds.includes(driverId);
}

export function wrongStatus({ status }: DeliveryOrder, action: string): OrderDecision {
  return refuse('delivery.wrong_status', { status, action });
}

export function revise(order: DeliveryOrder, changes: Partial<DeliveryOrder>): DeliveryOrder {
  return { ...order, ...changes, version: order.version + 1 };
}

export function unchanged(order: DeliveryOrder): Step {
  return { order, facts: [] };
}

/** Two steps as one. */
export function combineSteps(first: Step, second: Step): Step {
  return {
    order: second.order,
    facts: [...first.facts, ...second.facts],
    points: [...(first.points ?? []), ...(second.points ?? [])],
  };
}

/** What every event says of its order. */
export function orderReference({ id, orderId, version, status }: DeliveryOrder): {
  delivery_order_id: string;
  order_id: string;
  version: number;
  status: Status;
} {
  return { delivery_order_id: id, order_id: orderId, version, status };
}
