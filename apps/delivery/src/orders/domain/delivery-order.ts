// A delivery order is pending until it is assigned, in transit once dispatched, and delivered when
// its driver proves the handover. While it is open it can pass to another driver.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import {
  deliveryAssigned,
  deliveryConfirmed,
  deliveryCreated,
  deliveryDispatched,
  deliveryReassigned,
  type Fact,
} from '@doorstep/messages';

export const OPEN_STATUSES = ['pending', 'assigned', 'in_transit'] as const;
export const STATUSES = [...OPEN_STATUSES, 'delivered', 'failed', 'cancelled'] as const;
export type Status = (typeof STATUSES)[number];

export interface OrderDetails {
  readonly orderId: string;
  readonly locationId: string | null;
  readonly requestedAt: Date | null;
  readonly customerId: string | null;
  readonly customerName: string;
  readonly customerPhone: string;
  readonly street: string;
  readonly city: string;
  readonly region: string | null;
  readonly postalCode: string | null;
  readonly instructions: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
}

export interface DeliveryOrder extends OrderDetails {
  readonly id: string;
  readonly tenantId: string;
  readonly version: number;
  readonly status: Status;
  readonly driverId: string | null;
  readonly proofEventId: string | null;
  readonly createdAt: Date;
  readonly assignedAt: Date | null;
  readonly dispatchedAt: Date | null;
  readonly deliveredAt: Date | null;
}

/** The order as it now stands, and what happened to it. With no facts, nothing changed. */
export interface Step {
  readonly order: DeliveryOrder;
  readonly facts: readonly Fact[];
}

export type OrderRefusal = 'delivery.wrong_status';

export function createOrder(
  details: OrderDetails,
  { id, tenantId, now }: { id: string; tenantId: string; now: Date },
): Step {
  const order: DeliveryOrder = {
    ...details,
    id,
    tenantId,
    version: 1,
    status: 'pending',
    driverId: null,
    proofEventId: null,
    createdAt: now,
    assignedAt: null,
    dispatchedAt: null,
    deliveredAt: null,
  };
  const { city, region, postalCode, latitude, longitude } = details;
  const payload = {
    ...about(order),
    customer_id: order.customerId,
    location_id: order.locationId,
    requested_at: order.requestedAt?.toISOString() ?? null,
    destination: { city, region, postal_code: postalCode, latitude, longitude },
  };
  return { order, facts: [deliveryCreated.of(payload, now)] };
}

export function assign(
  before: DeliveryOrder,
  driverId: string,
  now: Date,
): Decision<Step, OrderRefusal> {
  if (!isOpen(before)) return wrongStatus(before, 'assigned');
  if (before.driverId === driverId) return accept({ order: before, facts: [] });
  const status = before.status === 'pending' ? 'assigned' : before.status;
  const order = revise(before, { status, driverId, assignedAt: now });
  const payload = { ...about(order), driver_id: driverId };
  const fact =
    before.driverId === null
      ? deliveryAssigned.of(payload, now)
      : deliveryReassigned.of({ ...payload, previous_driver_id: before.driverId }, now);
  return accept({ order, facts: [fact] });
}

export function dispatch(before: DeliveryOrder, at: Date): Decision<Step, OrderRefusal> {
  const { status, driverId } = before;
  if (status !== 'assigned' || driverId === null) return wrongStatus(before, 'dispatched');
  const order = revise(before, { status: 'in_transit', dispatchedAt: at });
  return accept({
    order,
    facts: [deliveryDispatched.of({ ...about(order), driver_id: driverId }, at)],
  });
}

export interface DoorstepProof {
  readonly id: string;
  readonly orderId: string;
  readonly driverId: string;
  readonly provenAt: Date;
}

/**
 * A proof confirms the order even if its driver forgot to dispatch it. Another driver's proof does
 * not, and nor does one from before the delivery order existed, which was of an earlier attempt.
 */
export function confirmByProof(before: DeliveryOrder, proof: DoorstepProof): Step {
  const { id, driverId, provenAt } = proof;
  if (!isOpen(before) || before.driverId !== driverId || provenAt < before.createdAt) {
    return { order: before, facts: [] };
  }
  const order = revise(before, { status: 'delivered', deliveredAt: provenAt, proofEventId: id });
  const payload = { ...about(order), driver_id: driverId, proof_event_id: id };
  return { order, facts: [deliveryConfirmed.of(payload, provenAt)] };
}

function isOpen(order: DeliveryOrder): boolean {
  return OPEN_STATUSES.some((status) => status === order.status);
}

function wrongStatus({ status }: DeliveryOrder, action: string): Decision<never, OrderRefusal> {
  return refuse('delivery.wrong_status', { status, action });
}

function revise(order: DeliveryOrder, changes: Partial<DeliveryOrder>): DeliveryOrder {
  return { ...order, ...changes, version: order.version + 1 };
}

function about(order: DeliveryOrder): {
  delivery_order_id: string;
  order_id: string;
  version: number;
} {
  return { delivery_order_id: order.id, order_id: order.orderId, version: order.version };
}
