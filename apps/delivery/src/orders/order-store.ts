import { joinCents, moneyText, newId, splitCents, timestamp } from '@doorstep/kernel';
import { ISSUE_TYPES, locationRecorded } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import { z } from 'zod';
import { addressKeyOf } from '../addresses/domain/address.js';
import { geocoderMatch } from '../addresses/schemas.js';
import type { Db } from '../database.js';
import { type DeliveryOrder as Row, Prisma } from '../generated/client.js';
import { invoice, shortfalls } from '../invoices/schemas.js';
import { ALERTS } from '../planning/domain/snapshot.js';
import { restaurant } from '../restaurants/restaurant-store.js';
import { searchTextOf } from '../search/domain/search-text.js';
import { insertPoints } from '../trails/trail-store.js';
import type { DeliveryOrder, Step } from './domain/delivery-order.js';
import { withoutNullIsland } from './domain/details.js';

export const issueList = z.array(
  z.object({
    id: z.guid(),
    type: z.enum(ISSUE_TYPES),
    description: z.string(),
    driver_id: z.string().nullable(),
    occurred_at: timestamp,
    received_at: timestamp,
  }),
);

export const itemList = z.array(
  z.object({
    name: z.string(),
    quantity: z.number(),
    price: moneyText.nullable().describe('For one'),
    notes: z.string().nullable(),
  }),
);

export const attentionList = z.array(
  z.object({ code: z.string(), field: z.string().nullable(), detail: z.string() }),
);

const strokes = z.array(z.array(z.array(z.number())));

export function toOrder({ tipCents, tipRest, ...row }: Row): DeliveryOrder {
  return {
    ...withoutNullIsland(row),
    restaurant: row.restaurant === null ? null : restaurant.parse(row.restaurant),
    alerts: ALERTS.filter((alert) => row.alerts.includes(alert)),
    raisedAlerts: ALERTS.filter((alert) => row.raisedAlerts.includes(alert)),
    geocoderMatch: row.geocoderMatch === null ? null : geocoderMatch.parse(row.geocoderMatch),
    items: itemList.parse(row.items),
    attention: attentionList.parse(row.attention),
    tip: tipCents === null ? null : joinCents(tipCents, tipRest),
    issues: issueList.parse(row.issues),
    shortfalls: shortfalls.parse(row.shortfalls),
    invoice: row.invoice === null ? null : invoice.parse(row.invoice),
    signatureStrokes: row.signatureStrokes === null ? null : strokes.parse(row.signatureStrokes),
  };
}

function toRow({ tip, ...order }: DeliveryOrder): Prisma.DeliveryOrderCreateManyInput {
  const [tipCents, tipRest] = tip === null ? [null, 0] : splitCents(tip);
  return {
    ...order,
    tipCents,
    tipRest,
    searchText: searchTextOf(order),
    addressKey: addressKeyOf(order),
    geocoderMatch: order.geocoderMatch ?? Prisma.DbNull,
    invoiceNumber: order.invoice?.number ?? null,
    restaurant: order.restaurant ?? Prisma.DbNull,
    invoice: order.invoice ?? Prisma.DbNull,
    signatureStrokes: order.signatureStrokes ?? Prisma.DbNull,
  };
}

export async function findOrder(
  db: Db,
  tenantId: string,
  id: string,
): Promise<DeliveryOrder | null> {
  const row = await db.deliveryOrder.findFirst({ where: { id, tenantId } });
  return row && toOrder(row);
}

/** Loads orders, and holds their rows until the change commits. Id order rules out a deadlock. */
export async function lockOrders(
  db: Db,
  tenantIds: string[],
  orderIds: readonly string[],
): Promise<DeliveryOrder[]> {
  const ids = [...new Set(orderIds)];
  if (ids.length === 0) return [];
  await db.$executeRaw`
    SELECT FROM delivery_orders
    WHERE id = ANY (${ids}::uuid[]) AND tenant_id = ANY (${tenantIds}::uuid[]) ORDER BY id FOR UPDATE`;
  const where = { id: { in: ids }, tenantId: { in: tenantIds } };
  return (await db.deliveryOrder.findMany({ where })).map(toOrder);
}

export async function lockOrder(
  { db, origin }: Change<Db>,
  id: string,
): Promise<DeliveryOrder | null> {
  const [order = null] = await lockOrders(db, [origin.tenantId], [id]);
  return order;
}

/** Finds the orders of these ids, with those that an earlier version stored with invisible marks. */
export function withOrderIds(ids: string[]): Prisma.DeliveryOrderWhereInput {
  return { OR: [{ orderId: { in: ids } }, { plainOrderId: { in: ids } }] };
}

/** The newest delivery order of an `order_id`, of those that meet `where`. An open one comes first. */
export async function lockLatestOrder(
  change: Change<Db>,
  orderId: string,
  where: Prisma.DeliveryOrderWhereInput = {},
): Promise<DeliveryOrder | null> {
  const latest = await change.db.deliveryOrder.findFirst({
    where: { tenantId: change.origin.tenantId, AND: [withOrderIds([orderId]), where] },
    orderBy: { closedAt: { sort: 'desc', nulls: 'first' } },
    select: { id: true },
  });
  return latest && lockOrder(change, latest.id);
}

const INSERT_AT_ONCE = 100;

/** Returns those that were inserted: all but any whose `order_id` has an open delivery order. */
export async function insertOrders(
  change: Change<Db>,
  steps: readonly Step[],
): Promise<DeliveryOrder[]> {
  const orders: DeliveryOrder[] = [];
  for (let at = 0; at < steps.length; at += INSERT_AT_ONCE) {
    const some = steps.slice(at, at + INSERT_AT_ONCE);
    const rows = await change.db.deliveryOrder.createManyAndReturn({
      data: some.map(({ order }) => toRow(order)),
      skipDuplicates: true,
      select: { id: true },
    });
    const inserted = some.filter(({ order }) => rows.some(({ id }) => id === order.id));
    await record(change, inserted);
    orders.push(...inserted.map(({ order }) => order));
  }
  return orders;
}

export async function updateOrder(change: Change<Db>, step: Step): Promise<void> {
  const { order, facts, points = [] } = step;
  if (facts.length === 0) return;
  await change.db.deliveryOrder.updateMany({ where: { id: order.id }, data: toRow(order) });
  await insertPoints(change.db, order, points);
  await record(change, [step]);
}

/** Publishes the facts, and keeps them as the order's history. Points have the trail. */
async function record({ db, origin, emit }: Change<Db>, steps: readonly Step[]): Promise<void> {
  for (const { facts } of steps) emit(...facts);
  const entry = {
    tenantId: origin.tenantId,
    actorRole: origin.actor.role,
    receivedAt: new Date(),
  };
  const data = steps.flatMap(({ order, facts }) =>
    facts
      .filter(({ type }) => type !== locationRecorded.type)
      .map(({ type, occurredAt, payload }) => ({
        ...entry,
        deliveryOrderId: order.id,
        id: newId(),
        type,
        occurredAt,
        details: jsonObject.parse(payload),
      })),
  );
  if (data.length > 0) await db.historyEntry.createMany({ data });
}

const jsonObject = z.record(z.string(), z.json());
