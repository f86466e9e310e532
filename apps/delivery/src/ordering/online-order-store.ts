import { instant, newId } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { z } from 'zod';
import type { Db } from '../database.js';
import { type DeliveryOrder, isOpen } from '../orders/domain/delivery-order.js';
import { differences } from '../orders/domain/details.js';
import { attentionList, itemList, toOrder, withOrderIds } from '../orders/order-store.js';
import { type OnlineOrder, UNHEARD_OF } from './domain/online-order.js';
import { type Candidate, isAnotherCustomers } from './domain/which-order.js';

/** Of one number, the latest. More than a month of one till's, and enough to see that several fit. */
const MOST_CANDIDATES = 200;

const time = instant.nullable().default(null);
const amounts = z.record(z.string(), z.string()).default({});

const stored: z.ZodType<OnlineOrder> = z.object({
  choice: z.enum(['delivery', 'pickup', 'cancelled']).nullable(),
  statedAt: time,
  givenAt: z.record(z.string(), instant).default({}),
  firstAt: time,
  placedAt: time,
  isSubmitted: z.boolean().default(false),
  details: z.looseObject({
    requestedAt: instant.nullish(),
    readyAt: instant.optional(),
    promisedAt: instant.optional(),
    paidOnlineAt: instant.optional(),
    items: itemList.optional(),
    problems: attentionList.optional(),
  }),
  payments: amounts,
  refunds: amounts,
});

export interface StoredOrder extends Candidate {
  /** Null until it is saved. */
  readonly id: string | null;
  readonly deliveryOrderId: string | null;
}

function paired(
  id: string | null,
  known: OnlineOrder,
  order: DeliveryOrder | undefined,
): StoredOrder {
  if (!order) return { id, known, deliveryOrderId: null, delivery: null };
  const delivery = isOpen(order)
    ? 'open'
    : order.status === 'delivered'
      ? 'delivered'
      : 'undelivered';
  return { id, known, deliveryOrderId: order.id, delivery };
}

/** Online ordering may speak of an order that was created through the API. */
function asKnown(order: DeliveryOrder): OnlineOrder {
  const ours = { readyAt: null, promisedAt: null, restaurant: null, inCheckout: false };
  const derived = { ...ours, items: [], total: null, amountDue: null, paidOnlineAt: null };
  const details = differences(derived, { ...order, ...derived, customerPhoneDialable: undefined });
  return { ...UNHEARD_OF, firstAt: order.createdAt, details };
}

/**
 * The online orders under a number, oldest first, each with its delivery order. With `locationId`,
 * only those that are there or nowhere.
 */
export async function loadOnlineOrders(
  { db, origin: { tenantId } }: Change<Db>,
  number: string,
  locationId: string | null,
): Promise<StoredOrder[]> {
  const here = locationId === null ? {} : { OR: [{ locationId }, { locationId: null }] };
  const rows = await db.onlineOrder.findMany({
    where: { tenantId, OR: [{ number }, { id: number, number: null }], AND: here },
    orderBy: { heardAt: 'desc' },
    take: MOST_CANDIDATES,
  });
  const claimed = rows.flatMap((row) => row.deliveryOrderId ?? []);
  const orders = await db.deliveryOrder.findMany({
    where: {
      tenantId,
      AND: [withOrderIds([number]), { OR: [{ id: { in: claimed } }, { AND: [here] }] }],
    },
    orderBy: { closedAt: { sort: 'desc', nulls: 'first' } },
    take: 2 * MOST_CANDIDATES,
  });
  const byId = new Map(orders.map((row) => [row.id, toOrder(row)]));
  const unclaimed = new Set([...byId.values()].filter(({ id }) => !claimed.includes(id)));

  const online = rows.map((row) => {
    const known = stored.parse(row.known);
    const own = byId.get(row.deliveryOrderId ?? '');
    if (own && isOpen(own)) return paired(row.id, known, own);
    // An earlier version did not note the delivery order, and an operator may have made a new one.
    const isUnnoted = !own && known.choice !== null && known.firstAt === null;
    const mayAdopt = own?.status !== 'delivered' && known.choice !== 'cancelled';
    const adopted = [...unclaimed].find(
      (order) =>
        isUnnoted || (mayAdopt && isOpen(order) && !isAnotherCustomers(known, { details: order })),
    );
    if (adopted) unclaimed.delete(adopted);
    return paired(row.id, known, adopted ?? own);
  });
  const others = [...unclaimed].filter(
    (order, at) => isOpen(order) || (rows.length === 0 && at === 0),
  );
  const startOf = ({ known }: StoredOrder): number =>
    (known.firstAt ?? known.statedAt)?.getTime() ?? 0;
  return [...online, ...others.map((order) => paired(null, asKnown(order), order))].sort(
    (a, b) => startOf(a) - startOf(b),
  );
}

export async function saveOnlineOrder(
  { db, origin: { tenantId } }: Change<Db>,
  number: string,
  { id, known, deliveryOrderId }: Omit<StoredOrder, 'delivery'>,
): Promise<void> {
  // An earlier version looks for an order by its number, so the first under a number has it as its id.
  const isTaken = async (): Promise<boolean> =>
    (await db.onlineOrder.count({ where: { tenantId, id: number } })) > 0;
  const key = id ?? ((await isTaken()) ? newId() : number);
  await db.$executeRaw`
    INSERT INTO online_orders (tenant_id, id, number, location_id, delivery_order_id, known, heard_at)
    VALUES (${tenantId}::uuid, ${key}, ${number}, ${known.details.locationId ?? null},
      ${deliveryOrderId}::uuid, ${JSON.stringify(known)}::jsonb, now())
    ON CONFLICT (tenant_id, id) DO UPDATE SET (number, location_id, delivery_order_id, known, heard_at) =
      (excluded.number, excluded.location_id, excluded.delivery_order_id, excluded.known, excluded.heard_at)`;
}
