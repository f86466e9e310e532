import { comparable, describeMoney, formatMoney, type Money } from '@doorstep/kernel';
import type { Caller } from '@doorstep/service';
import {
  effectOf,
  fits,
  type ImportQuery,
  type ImportReport,
  openFile,
  type ReportedRow,
  repeatsIn,
  reportOf,
  type Row,
  type Table,
  tableIn,
  type Values,
} from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { reviseMenus } from '../allergens/revisions.js';
import { MenuWrites, todayOf } from '../menu-writes.js';
import { type Item, priceOn } from './domain/item.js';
import { itemFinder } from './domain/names.js';
import { ITEM_LAYOUT } from './item-columns.js';
import { addItems, addPrice, changeItem, draftItem, loadItems } from './item-store.js';
import type { NewItem } from './schemas.js';
import {
  EXPORT_LAYOUT,
  type ItemList,
  itemsInExport,
  type ListedItem,
  rowsCalled,
} from './till-exports.js';

const AMBIGUOUS = 'is ambiguous: several items have this name; rename or retire all but one';

interface Match extends Row<ListedItem> {
  readonly item: Item | undefined;
}

type Source = Pick<Table<unknown, 'name'>, 'refuseIfAny' | 'ignoredColumns' | 'warnings'>;

async function readItems(
  { currency }: Caller,
  bytes: Buffer | undefined,
  query: ImportQuery,
): Promise<{ table: Source; list: ItemList }> {
  const file = await openFile(bytes, [ITEM_LAYOUT, EXPORT_LAYOUT], { ...query, currency });
  if (!fits(file, ITEM_LAYOUT) && fits(file, EXPORT_LAYOUT)) {
    const table = tableIn(file, EXPORT_LAYOUT);
    return { table, list: itemsInExport(table.rows) };
  }
  const table = tableIn(file, ITEM_LAYOUT);
  return { table, list: { rows: table.rows, warnings: [], problems: [] } };
}

/** Refuses the file unless each row means one item, or one new name, of its own. */
function matchRows(table: Source, list: ItemList, items: readonly Item[]): Match[] {
  const itemsNamed = itemFinder(items);
  const keyOf = ({ name }: ListedItem): string => itemsNamed(name)[0]?.id ?? comparable(name);
  table.refuseIfAny([
    ...list.problems,
    ...repeatsIn(list.rows, 'name', keyOf),
    ...list.rows
      .filter(({ value }) => itemsNamed(value.name).length > 1)
      .map(({ number }) => ({ row: number, column: 'name' as const, message: AMBIGUOUS })),
  ]);
  return list.rows.map((row) => ({ ...row, item: itemsNamed(row.value.name)[0] }));
}

function given<T extends object>(fields: T): Partial<T> {
  const present: Partial<T> = {};
  for (const name in fields) if (fields[name] !== undefined) present[name] = fields[name];
  return present;
}

function itemOf({ value: row, item }: Match, today: string): NewItem {
  const { name, description, allergens, dietary_tags, price } = row;
  const { instructions, ingredients, prep_time, cook_time, servings } = row;
  const recipe = given({ instructions, ingredients, prep_time, cook_time, servings });
  const { cost = item ? priceOn(item, today).cost : 0n } = row;
  return {
    name,
    category: row.category ?? item?.details.category ?? 'entree',
    ...given({ description, allergens, dietary_tags }),
    ...(Object.keys(recipe).length > 0 && { recipe }),
    pricing: { base_price: price, cost_to_make: cost },
  };
}

function valuesOf(item: Item, today: string): Values {
  const { name, category, description, allergens, dietary_tags } = item.details;
  const { price, cost } = priceOn(item, today);
  const amounts = { price: formatMoney(price), cost: formatMoney(cost) };
  return { name, category, description, ...amounts, allergens, dietary_tags, ...item.recipe };
}

function valuesIn({ pricing, recipe, ...details }: NewItem): Values {
  const { name, category, description, allergens, dietary_tags } = details;
  const [price, cost] = [pricing.base_price, pricing.cost_to_make].map(formatMoney);
  return given({ name, category, description, price, cost, allergens, dietary_tags, ...recipe });
}

/** A slipped decimal mark is the usual cause. */
function priceWarnings({ number, value, item }: Match, today: string, currency: string): string[] {
  if (!item) return [];
  const [before, after] = [priceOn(item, today).price, value.price];
  if (after <= 2n * before && 2n * after >= before) return [];
  const said = (amount: Money): string => describeMoney(amount, currency);
  return [
    `Row ${number}: the price of ${value.name} more than ${after > before ? 'doubles' : 'halves'}, ` +
      `from ${said(before)} to ${said(after)}.`,
  ];
}

function assumptionsIn(matches: readonly Match[]): string[] {
  const assumed = {
    category: 'Taken as entrees, for want of a category that Doorstep has',
    cost: 'Given a cost of 0, for want of one',
  };
  return (['category', 'cost'] as const).flatMap((field) => {
    const rows = matches.filter(({ item, value }) => !item && value[field] === undefined);
    const numbers = rows.map(({ number }) => number);
    return numbers.length > 0 ? [`${assumed[field]}: ${rowsCalled(numbers)}.`] : [];
  });
}

/** A row updates the item that has its name, and otherwise creates one. */
@Injectable()
export class ItemImport {
  constructor(private readonly writes: MenuWrites) {}

  async run(caller: Caller, file: Buffer | undefined, query: ImportQuery): Promise<ImportReport> {
    const { table, list } = await readItems(caller, file, query);

    return this.writes.commit(caller, async (change) => {
      const current = { tenantId: caller.tenantId, retiredReason: null };
      const matches = matchRows(table, list, await loadItems(change.db, current));
      const today = todayOf(change);
      const created: Item[] = [];
      const rows: ReportedRow[] = [];
      for (const match of matches) {
        const { number: row, item } = match;
        const sent = itemOf(match, today);
        const effect = effectOf(item && valuesOf(item, today), valuesIn(sent));
        const draft = item || query.dry_run ? undefined : draftItem(sent, change.now);
        if (draft) created.push(draft);
        rows.push({ row, id: (item ?? draft)?.id ?? null, name: sent.name, ...effect });
        if (!item || query.dry_run) continue;
        const { pricing, ...details } = sent;
        const isPricing = effect.changes.map(({ field }) => field === 'price' || field === 'cost');
        if (isPricing.includes(false)) await changeItem(change, item, details);
        if (isPricing.includes(true))
          await addPrice(change, item, { pricing, effective_date: today });
      }
      if (!query.dry_run) {
        await addItems(change, created);
        await reviseMenus(change, { onlyScheduled: true });
      }
      return reportOf(table, query.dry_run, rows, [
        ...list.warnings,
        ...assumptionsIn(matches),
        ...matches.flatMap((match) => priceWarnings(match, today, caller.currency)),
      ]);
    });
  }
}
