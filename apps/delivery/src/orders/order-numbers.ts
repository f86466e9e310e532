// An `order_id` has one open delivery order: in the chain, or at each location if the tenant's
// locations number their own orders.
import { withoutInvisibles } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { readTenantSettings } from '@doorstep/service';
import type { Db } from '../database.js';
import { OPEN_STATUSES } from './domain/delivery-order.js';
import { withOrderIds } from './order-store.js';

/** Holds the number until the change commits. Take it before any order's row. */
export async function lockNumber({ db, origin }: Change<Db>, orderId: string): Promise<void> {
  const key = `order:${origin.tenantId}:${withoutInvisibles(orderId)}`;
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${key}, 0))`;
}

export interface Sharing {
  /** Another open order has the number. */
  readonly isShared: boolean;
  /** The ids of those that should not have. */
  readonly rivals: string[];
}

export async function sharingOf(
  { db, origin: { tenantId } }: Change<Db>,
  { id, orderId, locationId }: { id: string; orderId: string; locationId: string | null },
): Promise<Sharing> {
  const open = await db.deliveryOrder.findMany({
    where: {
      tenantId,
      id: { not: id },
      status: { in: [...OPEN_STATUSES] },
      ...withOrderIds([withoutInvisibles(orderId)]),
    },
    select: { id: true, locationId: true },
  });
  if (open.length === 0) return { isShared: false, rivals: [] };
  const { orderNumbers } = await readTenantSettings(db, tenantId);
  const isApart = (other: string | null): boolean =>
    orderNumbers === 'per_location' &&
    other !== null &&
    locationId !== null &&
    other !== locationId;
  const rivals = open.filter((other) => !isApart(other.locationId));
  return { isShared: true, rivals: rivals.map((other) => other.id) };
}
