import { isDeepStrictEqual } from 'node:util';
import type { Caller } from '@doorstep/service';
import { type ImportQuery, type ImportReport, readTable, reportOf } from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { MenuWrites, todayOf } from '../menu-writes.js';
import { type Item, priceOn } from './domain/item.js';
import { ITEM_LAYOUT, type ItemRow } from './item-columns.js';
import { addItems, addPrice, changeItem, draftItem, loadItems } from './item-store.js';
import type { ItemChanges, NewItem } from './schemas.js';

const keyOf = (name: string): string => name.normalize().trim().replace(/\s+/g, ' ').toLowerCase();

function itemOf(row: ItemRow): NewItem {
  const { name, category, description, allergens, dietary_tags, price, cost, ...recipe } = row;
  return {
    name,
    category,
    ...(description !== undefined && { description }),
    ...(allergens && { allergens }),
    ...(dietary_tags && { dietary_tags }),
    ...(Object.keys(recipe).length > 0 && { recipe }),
    pricing: { base_price: price, cost_to_make: cost },
  };
}

function changes(item: Item, { recipe, ...details }: ItemChanges): boolean {
  return (
    !isDeepStrictEqual({ ...item.details }, { ...item.details, ...details }) ||
    !isDeepStrictEqual({ ...item.recipe }, { ...item.recipe, ...recipe })
  );
}

function currencyWarnings(signs: readonly string[], currency: string): string[] {
  const symbol = (currencyDisplay: 'symbol' | 'narrowSymbol'): string | undefined =>
    new Intl.NumberFormat('en-CA', { style: 'currency', currency, currencyDisplay })
      .formatToParts(1)
      .find(({ type }) => type === 'currency')
      ?.value.toUpperCase();
  const own = [currency, symbol('symbol'), symbol('narrowSymbol')];
  return signs
    .filter((sign) => !own.includes(sign))
    .map((sign) => `Amounts marked ${sign} are taken as ${currency}, and are not converted.`);
}

/** A row updates the item that has its name, and otherwise creates one. */
@Injectable()
export class ItemImport {
  constructor(private readonly writes: MenuWrites) {}

  async run(caller: Caller, file: Buffer | undefined, query: ImportQuery): Promise<ImportReport> {
    const table = await readTable(file, ITEM_LAYOUT, query);
    table.refuseIfAny(table.repeats('name', ({ name }) => keyOf(name)));

    return this.writes.commit(caller, async (change) => {
      const known = new Map<string, Item[]>();
      const current = await loadItems(change.db, {
        tenantId: caller.tenantId,
        retiredReason: null,
      });
      for (const item of current) {
        const key = keyOf(item.details.name);
        known.set(key, [...(known.get(key) ?? []), item]);
      }
      const message = 'is ambiguous: several items have this name; rename or retire all but one';
      table.refuseIfAny(
        table.rows
          .filter(({ value }) => (known.get(keyOf(value.name))?.length ?? 0) > 1)
          .map(({ number }) => ({ row: number, column: 'name', message })),
      );

      const today = todayOf(change);
      const created: Item[] = [];
      const rows: ImportReport['rows'] = [];
      for (const { number: row, value } of table.rows) {
        const { pricing, ...sent } = itemOf(value);
        const { name } = value;
        const item = known.get(keyOf(name))?.[0];
        if (!item) {
          const draft = draftItem({ ...sent, pricing }, change.now);
          created.push(draft);
          rows.push({ row, id: query.dry_run ? null : draft.id, name, outcome: 'created' });
          continue;
        }
        const { price, cost } = priceOn(item, today);
        const [edited, repriced] = [
          changes(item, sent),
          price !== value.price || cost !== value.cost,
        ];
        rows.push({
          row,
          id: item.id,
          name,
          outcome: edited || repriced ? 'updated' : 'unchanged',
        });
        if (query.dry_run) continue;
        if (edited) await changeItem(change, item, sent);
        if (repriced) await addPrice(change, item, { pricing, effective_date: today });
      }
      if (!query.dry_run) await addItems(change, created);
      const warnings = currencyWarnings(table.currencySigns, caller.currency);
      return reportOf(table, query.dry_run, rows, warnings);
    });
  }
}
