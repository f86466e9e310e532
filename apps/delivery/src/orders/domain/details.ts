import { accept } from '@doorstep/kernel';
import { deliveryCreated, deliveryUpdated, type PayloadOf } from '@doorstep/messages';
import {
  type DeliveryOrder,
  isOpen,
  type OrderDecision,
  type OrderDetails,
  orderReference,
  revise,
  type Step,
  type Terms,
  unchanged,
  wrongStatus,
} from './delivery-order.js';

/** Undefined leaves a detail as it is, and null takes it away. */
export type Amendment = Partial<Omit<OrderDetails, 'orderId'>>;
type Detail = keyof Amendment;

/** What each detail is called in the API. */
const FIELDS: readonly (readonly [Detail, string])[] = [
  ['locationId', 'location_id'],
  ['requestedAt', 'requested_at'],
  ['requiresProof', 'requires_proof'],
  ['paidOnlineAt', 'paid_online_at'],
  ['customerId', 'customer.id'],
  ['customerName', 'customer.name'],
  ['customerPhone', 'customer.phone'],
  ['customerEmail', 'customer.email'],
  ['street', 'destination.street'],
  ['city', 'destination.city'],
  ['region', 'destination.region'],
  ['postalCode', 'destination.postal_code'],
  ['instructions', 'destination.instructions'],
  ['latitude', 'destination.latitude'],
  ['longitude', 'destination.longitude'],
];
const NEEDED: readonly Detail[] = ['customerName', 'customerPhone', 'street', 'city'];
const PLACE: readonly Detail[] = ['street', 'city', 'postalCode'];

const BLANK: Omit<DeliveryOrder, 'id' | 'tenantId' | 'orderId' | 'createdAt'> = {
  version: 1,
  status: 'pending',
  requiresProof: false,
  flagged: false,
  pastDriverIds: [],
  issues: [],
  locationId: null,
  requestedAt: null,
  paidOnlineAt: null,
  customerId: null,
  customerName: null,
  customerPhone: null,
  customerEmail: null,
  street: null,
  city: null,
  region: null,
  postalCode: null,
  instructions: null,
  latitude: null,
  longitude: null,
  driverId: null,
  lastLatitude: null,
  lastLongitude: null,
  lastSeenAt: null,
  proofEventId: null,
  proofOverride: null,
  signature: null,
  kind: 'dropoff',
  pickupId: null,
  invoice: null,
  requiresSignature: false,
  recipientName: null,
  signatureStrokes: null,
  shortfalls: [],
  atCounter: false,
  retiredAt: null,
  tip: null,
  endReason: null,
  cancelledBySeller: false,
  assignedAt: null,
  dispatchedAt: null,
  arrivedAt: null,
  deliveredAt: null,
  paidAt: null,
  endedAt: null,
  closedAt: null,
};

export type NewOrder = Amendment & Pick<OrderDetails, 'orderId'> & Partial<Terms>;

export function createOrder(
  details: NewOrder,
  { id, tenantId, now }: { id: string; tenantId: string; now: Date },
): Step {
  const { kind = 'dropoff', pickupId = null, invoice = null, requiresSignature = false } = details;
  const given = { ...differences(BLANK, details), kind, pickupId, invoice, requiresSignature };
  const order = { ...BLANK, ...given, id, tenantId, orderId: details.orderId, createdAt: now };
  return { order, facts: [deliveryCreated.of(publicDetails(order), now)] };
}

export function amend(before: DeliveryOrder, amendment: Amendment, at: Date): OrderDecision {
  if (!isOpen(before)) return wrongStatus(before, 'changed');
  const given = differences(before, amendment);
  // Coordinates that were for the old address would lead the driver to the wrong door.
  const moved = PLACE.some((detail) => detail in given && before[detail] !== null);
  const stale = moved && amendment.latitude === undefined;
  const changes = differences(
    before,
    stale ? { ...given, latitude: null, longitude: null } : given,
  );
  const changed = FIELDS.filter(([detail]) => detail in changes).map(([, field]) => field);
  if (changed.length === 0) return accept(unchanged(before));

  const isElsewhere = 'latitude' in changes || 'longitude' in changes;
  const order = revise(before, { ...changes, arrivedAt: isElsewhere ? null : before.arrivedAt });
  return accept({ order, facts: [deliveryUpdated.of({ ...publicDetails(order), changed }, at)] });
}

/** The details in `after` that are given, and are not as in `before`. */
export function differences(before: Amendment, after: Amendment): Amendment {
  const differing = FIELDS.map(([detail]) => detail).filter(
    (detail) =>
      after[detail] !== undefined && after[detail]?.valueOf() !== before[detail]?.valueOf(),
  );
  return Object.fromEntries(differing.map((detail) => [detail, after[detail]]));
}

export function missingFrom(order: OrderDetails): string[] {
  const missing = FIELDS.filter(([detail]) => NEEDED.includes(detail) && order[detail] === null);
  return missing.map(([, field]) => field);
}

export function publicDetails(order: DeliveryOrder): PayloadOf<typeof deliveryCreated> {
  const { city, region, postalCode, latitude, longitude } = order;
  return {
    ...orderReference(order),
    customer_id: order.customerId,
    location_id: order.locationId,
    requested_at: order.requestedAt?.toISOString() ?? null,
    requires_proof: order.requiresProof,
    kind: order.kind,
    missing: missingFrom(order),
    destination: { city, region, postal_code: postalCode, latitude, longitude },
  };
}
