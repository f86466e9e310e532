import { formatMoney, found, joinCents, newId, Refused, splitCents } from '@doorstep/kernel';
import {
  itemDetails,
  menuItemCreated,
  menuItemPriceSet,
  menuItemUpdated,
} from '@doorstep/messages';
import type { Db } from '../database.js';
import type { ItemPrice, Prisma } from '../generated/client.js';
import type { MenuChange } from '../menu-writes.js';
import type { Item, Price } from './domain/item.js';
import { type ItemChanges, type NewItem, type NewPrice, recipe } from './schemas.js';

type PriceRow = Omit<ItemPrice, 'id' | 'tenantId' | 'itemId'>;

function toPrice(row: PriceRow): Price {
  const price = joinCents(row.priceCents, row.priceRest);
  const cost = joinCents(row.costCents, row.costRest);
  return { price, cost, effectiveDate: row.effectiveDate, recordedAt: row.recordedAt };
}

function toPriceRow({ price, cost, effectiveDate, recordedAt }: Price): PriceRow {
  const [priceCents, priceRest] = splitCents(price);
  const [costCents, costRest] = splitCents(cost);
  return { priceCents, priceRest, costCents, costRest, effectiveDate, recordedAt };
}

export async function loadItems(
  db: Db,
  where: Prisma.ItemWhereInput & { tenantId: string },
  take?: number,
): Promise<Item[]> {
  const rows = await db.item.findMany({
    where,
    include: { prices: { orderBy: { id: 'asc' } } },
    orderBy: { id: 'asc' },
    take,
  });
  return rows.map(({ prices, ...row }) => {
    const [first, ...later] = prices.map(toPrice);
    if (!first) throw new Error(`The item ${row.id} has no price`);
    const described = { details: itemDetails.parse(row.details), recipe: recipe.parse(row.recipe) };
    return { ...row, ...described, prices: [first, ...later] };
  });
}

export async function loadItem(db: Db, tenantId: string, id: string): Promise<Item> {
  const [item] = await loadItems(db, { tenantId, id });
  return found(item, 'menu.item_not_found', { item_id: id });
}

export function draftItem({ pricing, recipe = {}, ...given }: NewItem, now: Date): Item {
  const lists = { allergens: [], dietary_tags: [], modifier_groups: [], hours: [] };
  const price = { price: pricing.base_price, cost: pricing.cost_to_make };
  return {
    id: newId(),
    details: itemDetails.parse({
      description: '',
      season: null,
      location_ids: null,
      ...lists,
      ...given,
    }),
    recipe,
    prices: [{ ...price, effectiveDate: null, recordedAt: now }],
    releaseCount: 0,
    retiredReason: null,
    createdAt: now,
    updatedAt: now,
  };
}

export async function addItems(change: MenuChange, items: readonly Item[]): Promise<void> {
  const { db, emit, now } = change;
  const { tenantId } = change.chain;
  await db.item.createMany({
    data: items.map(({ id, details, recipe, createdAt, updatedAt }) => {
      return { id, tenantId, details, recipe: { ...recipe }, createdAt, updatedAt };
    }),
  });
  await db.itemPrice.createMany({
    data: items.map(({ id, prices }) => ({ ...toPriceRow(prices[0]), tenantId, itemId: id })),
  });
  for (const { id, details, prices } of items) {
    emit(menuItemCreated.of({ item_id: id, ...details, price: formatMoney(prices[0].price) }, now));
  }
}

export async function changeItem(change: MenuChange, item: Item, sent: ItemChanges): Promise<void> {
  const { recipe, allergens, ...others } = sent;
  const changes = { ...others, ...(allergens && { allergens }) };
  const parts = recipe === null ? [] : Object.entries({ ...item.recipe, ...recipe });
  await change.db.item.update({
    where: { id: item.id },
    data: {
      details: { ...item.details, ...changes },
      recipe: Object.fromEntries(parts.filter(([, value]) => value !== null)),
      updatedAt: change.now,
    },
  });
  const payload = { item_id: item.id, changes, recipe_changed: recipe !== undefined };
  change.emit(menuItemUpdated.of(payload, change.now));
}

export async function addPrice(change: MenuChange, item: Item, sent: NewPrice): Promise<void> {
  const { base_price: price, cost_to_make: cost } = sent.pricing;
  const { effective_date } = sent;
  const { now } = change;
  const row = toPriceRow({ price, cost, effectiveDate: effective_date, recordedAt: now });
  await change.db.item.update({
    where: { id: item.id },
    data: { updatedAt: now, prices: { create: { ...row, tenantId: change.chain.tenantId } } },
  });
  change.emit(
    menuItemPriceSet.of({ item_id: item.id, price: formatMoney(price), effective_date }, now),
  );
}

export async function requireLocations(
  { db, chain: { tenantId } }: MenuChange,
  ids: string[] | null | undefined,
): Promise<void> {
  if (!ids) return;
  const rows = await db.location.findMany({
    where: { tenantId, id: { in: ids } },
    select: { id: true },
  });
  const known = new Set(rows.map(({ id }) => id));
  const unknown = ids.find((id) => !known.has(id));
  if (unknown !== undefined) throw new Refused('menu.unknown_location', { location_id: unknown });
}
