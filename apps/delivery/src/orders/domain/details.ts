import { accept, comparable, isNullIsland, postalCodeKey } from '@doorstep/kernel';
import { deliveryCreated, deliveryUpdated, type PayloadOf } from '@doorstep/messages';
import { withAttention } from './attention.js';
import { BLANK } from './blank-order.js';
import {
  type Attention,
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
export type Amendment = Partial<Omit<OrderDetails, 'orderId'>> & {
  /** What was wrong with the details as they came in. It joins the order's `attention`. */
  readonly problems?: readonly Attention[];
};
export type Detail = Exclude<keyof Amendment, 'problems'>;

/** What each detail is called in the API. */
export const FIELDS: readonly (readonly [Detail, string])[] = [
  ['locationId', 'location_id'],
  ['restaurant', 'location_id'],
  ['inCheckout', 'in_checkout'],
  ['requestedAt', 'requested_at'],
  ['readyAt', 'ready_at'],
  ['promisedAt', 'promised_at'],
  ['requiresProof', 'requires_proof'],
  ['paidOnlineAt', 'paid_online_at'],
  ['customerId', 'customer.id'],
  ['customerName', 'customer.name'],
  ['customerPhone', 'customer.phone'],
  ['customerPhoneDialable', 'customer.phone'],
  ['customerEmail', 'customer.email'],
  ['street', 'destination.street'],
  ['city', 'destination.city'],
  ['region', 'destination.region'],
  ['postalCode', 'destination.postal_code'],
  ['instructions', 'destination.instructions'],
  ['latitude', 'destination.latitude'],
  ['longitude', 'destination.longitude'],
  ['ifNoAnswer', 'if_no_answer'],
  ['items', 'items'],
  ['total', 'total'],
  ['amountDue', 'amount_due'],
];
const ADDRESS: readonly Detail[] = ['street', 'city', 'region', 'postalCode'];
const NEEDED: readonly Detail[] = ['customerName', 'customerPhone', 'street', 'city'];

export type NewOrder = Amendment & Pick<OrderDetails, 'orderId'> & Partial<Terms>;

export function createOrder(
  details: NewOrder,
  { id, tenantId, now }: { id: string; tenantId: string; now: Date },
): Step {
  const { kind = 'dropoff', pickupId = null, invoice = null, requiresSignature = false } = details;
  const { quoteId = null, deliveryFee = null, isLeg = false } = details;
  const { previousAttemptId = null, firstAttemptId = null } = details;
  const origins = { quoteId, isLeg, previousAttemptId, firstAttemptId };
  const terms = { kind, pickupId, invoice, requiresSignature, deliveryFee, ...origins };
  const attention = withAttention([], details.problems ?? []);
  const given = { ...differences(BLANK, withoutNullIsland(details)), ...terms, attention };
  const order = { ...BLANK, ...given, id, tenantId, orderId: details.orderId, createdAt: now };
  return { order, facts: [deliveryCreated.of(publicDetails(order), now)] };
}

export function amend(before: DeliveryOrder, amendment: Amendment, at: Date): OrderDecision {
  if (!isOpen(before)) return wrongStatus(before, 'changed');
  const given = withoutNullIsland(amendment);
  // Coordinates that were for the old address would lead the driver to the wrong door.
  const stale = isElsewhere(before, given) && given.latitude === undefined;
  const changes = differences(
    before,
    stale ? { ...given, latitude: null, longitude: null } : given,
  );
  const changed = [
    ...new Set(FIELDS.filter(([detail]) => detail in changes).map(([, field]) => field)),
  ];
  const settled = isElsewhere(before, given) ? [...changed, 'destination.latitude'] : changed;
  const standing = before.attention.filter(({ field }) => !settled.includes(field ?? ''));
  const attention = withAttention(standing, amendment.problems ?? []);
  if (changed.length === 0 && isSame(attention, before.attention)) return accept(unchanged(before));

  const isNewAddress =
    isElsewhere(before, given) ||
    (before.latitude === null && ADDRESS.some((part) => part in changes));
  const hasMoved = 'latitude' in changes || 'longitude' in changes;
  const order = revise(before, {
    ...changes,
    ...(hasMoved && { locatedBy: null }),
    ...(isNewAddress && { geocoderMatch: null }),
    ...('promisedAt' in changes && { alerts: [], raisedAlerts: [] }),
    // The planner may no longer follow it, and so never renew its forecast.
    ...((changes.promisedAt === null || 'restaurant' in changes) && { expectedAt: null }),
    attention,
    arrivedAt: hasMoved ? null : before.arrivedAt,
  });
  const payload = {
    ...publicDetails(order),
    changed: changed.length > 0 ? changed : ['attention'],
  };
  return accept({ order, facts: [deliveryUpdated.of(payload, at)] });
}

type Address = Pick<Amendment, 'street' | 'city' | 'postalCode'>;

/** Whether a part that both give is another one, and not the same typed another way. */
export function isElsewhere(before: Address, after: Address): boolean {
  const differs = (part: keyof Address, key: (text: string) => string): boolean => {
    const [was, is] = [before[part], after[part]];
    return was != null && is != null && key(was) !== key(is);
  };
  return (
    differs('street', comparable) ||
    differs('city', comparable) ||
    differs('postalCode', postalCodeKey)
  );
}

export function withoutNullIsland<T extends Pick<Amendment, 'latitude' | 'longitude'>>(
  place: T,
): T {
  const { latitude, longitude } = place;
  const isNowhere = latitude != null && longitude != null && isNullIsland({ latitude, longitude });
  return isNowhere ? { ...place, latitude: null, longitude: null } : place;
}

function isSame(a: unknown, b: unknown): boolean {
  const isStructure = typeof a === 'object' && !(a instanceof Date) && typeof b === 'object';
  return isStructure ? JSON.stringify(a) === JSON.stringify(b) : a?.valueOf() === b?.valueOf();
}

/** The details in `after` that are given, and are not as in `before`. */
export function differences(before: Amendment, after: Amendment): Omit<Amendment, 'problems'> {
  const differing = FIELDS.map(([detail]) => detail).filter(
    (detail) =>
      after[detail] !== undefined &&
      (before[detail] === undefined || !isSame(after[detail], before[detail])),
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
    ready_at: order.readyAt?.toISOString() ?? null,
    promised_at: order.promisedAt?.toISOString() ?? null,
    previous_attempt_id: order.previousAttemptId,
    requires_proof: order.requiresProof,
    kind: order.kind,
    missing: missingFrom(order),
    destination: { city, region, postal_code: postalCode, latitude, longitude },
  };
}
