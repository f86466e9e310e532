// The item lists that Square, Toast and Shopify export. They have rows that are no dish, a row for
// each size, categories of the restaurant's own naming, and often no cost.
import { comparable, freeText, type Money, parseFields } from '@doorstep/kernel';
import { menuCategory } from '@doorstep/messages';
import { Cell, cell, checked, moneyCell, type Row, type RowProblem } from '@doorstep/tables';
import { z } from 'zod';
import { ITEM_LAYOUT, itemName, type ItemRow, wordFor } from './item-columns.js';

const anyText = cell((text) => text).optional();
const isYes = cell((text) => /^(y|yes|true|1|archived|modifier)$/i.test(text)).optional();
/** Square writes `variable` for a price that is typed in at the till. */
const fixedPrice = z.preprocess(
  (given) => (given instanceof Cell && /^variable$/i.test(given.content.text) ? undefined : given),
  moneyCell.optional(),
);

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  apos: "'",
  gt: '>',
  lt: '<',
  nbsp: ' ',
  quot: '"',
};

/** What a guest reads of a description that Shopify's editor wrote. The result is only ever text. */
function textOf(html: string): string {
  if (!/<[/a-z]|&#?\w+;/i.test(html)) return html;
  const character = (whole: string, name: string): string => {
    const code = Number(name.replace(/^#/, '0'));
    return ENTITIES[name] ?? (code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  };
  return html
    .replace(/<\/?(?:a|b|em|i|span|strong|u)\b[^<>]*>/gi, '')
    .replace(/<[/!a-z][^<>]*>/gi, ' ')
    .replace(/&(#?\w{1,8});/g, character)
    .replace(/\s+/g, ' ')
    .trim();
}

export const EXPORT_LAYOUT = {
  columns: ITEM_LAYOUT.columns.extend({
    // Blank where a row continues the product above it.
    name: ITEM_LAYOUT.columns.shape.name.optional(),
    category: anyText,
    price: fixedPrice.optional(),
    cost: moneyCell.optional(),
    description: cell((html) => checked(freeText(1000), textOf(html))).optional(),
    handle: anyText,
    variation_name: anyText,
    option2_value: anyText,
    option3_value: anyText,
    archived: isYes,
    modifier: isYes,
  }),
  aliases: ITEM_LAYOUT.aliases,
  fallbacks: {
    name: ['menu item', 'title'],
    category: [
      ...['categories', 'reporting category', 'menu group', 'sales category'],
      ...['type', 'product type', 'product category'],
    ],
    description: ['body html'],
    price: ['variant price'],
    cost: ['default unit cost', 'cost per item'],
    handle: ['url handle'],
    variation_name: ['option1 value'],
    archived: ['status'],
    modifier: ['entity type'],
  },
  telltales: [
    ...['token', 'variation name', 'default unit cost'],
    ...['guid', 'item id', 'menu group', 'sales category', 'entity type'],
    ...['handle', 'url handle', 'variant price', 'cost per item'],
  ],
  needs: ['name', 'price'],
  maxRows: ITEM_LAYOUT.maxRows,
};
type ExportRow = z.output<typeof EXPORT_LAYOUT.columns>;

/** An item as a row gives it. Only an export may leave out the category and the cost. */
export type ListedItem = Omit<ItemRow, 'category' | 'cost'> & Partial<ItemRow>;

export interface ItemList {
  readonly rows: readonly Row<ListedItem>[];
  readonly warnings: readonly string[];
  readonly problems: readonly RowProblem<'name'>[];
}

function nameOf(name: string, row: ExportRow): string {
  const variation = [row.variation_name, row.option2_value, row.option3_value]
    .filter((part) => part !== undefined && !/^(regular|default title)$/i.test(part))
    .join(' / ');
  return variation ? `${name} (${variation})` : name;
}

/** Square lists several, each perhaps with its id or its parents: `Food > Sides (T2B3…), Lunch`. */
function categoryIn(written = ''): ItemRow['category'] | undefined {
  const parts = written.replace(/\(\w+\)/g, '').split(/[,>]/);
  return parts.map((part) => wordFor(menuCategory.options, part)).find(Boolean);
}

function whyLeftOut(row: ExportRow): string {
  if (row.archived) return 'archived';
  return row.modifier ? 'modifiers' : 'having no fixed price';
}

export function rowsCalled(numbers: readonly number[]): string {
  const untold = numbers.length > 10 ? ` and ${numbers.length - 10} more` : '';
  return `${numbers.length > 1 ? 'rows' : 'row'} ${numbers.slice(0, 10).join(', ')}${untold}`;
}

export function itemsInExport(exported: readonly Row<ExportRow>[]): ItemList {
  const rows: Row<ListedItem>[] = [];
  const problems: RowProblem<'name'>[] = [];
  const leftOut = new Map<string, number[]>();
  const products = new Map<string | undefined, ExportRow>();
  const prices = new Map<string, Money>();
  for (const { number, value: own } of exported) {
    if (own.handle !== undefined && own.name !== undefined) products.set(own.handle, own);
    const product = own.name === undefined ? products.get(own.handle) : undefined;
    // A further picture of the product above.
    if (product && own.price === undefined) continue;
    const row = { ...product, cost: undefined, ...own };
    const name = row.name && nameOf(row.name, row);
    const { price } = row;
    if (row.archived || row.modifier || price === undefined) {
      const numbers = leftOut.get(whyLeftOut(row)) ?? [];
      leftOut.set(whyLeftOut(row), numbers);
      numbers.push(number);
      continue;
    }
    const parsed = parseFields(itemName, name);
    if (parsed.errors) {
      problems.push({ row: number, column: 'name', message: parsed.errors[0]?.message ?? '' });
      continue;
    }
    // Toast lists an item once for each menu that it is on.
    if (prices.get(comparable(parsed.value)) === price) continue;
    prices.set(comparable(parsed.value), price);
    const category = categoryIn(row.category);
    rows.push({ number, value: { ...row, name: parsed.value, category, price } });
  }
  const warnings = [...leftOut].map(
    ([why, numbers]) => `Left out as ${why}: ${rowsCalled(numbers)}.`,
  );
  return { rows, warnings, problems };
}
