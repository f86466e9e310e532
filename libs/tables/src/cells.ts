// Schemas for the columns of `readTable`. Add `.optional()` or `.default()` where blanks are fine.
import { type Money, parseFields, parseMoney, withoutInvisibles } from '@doorstep/kernel';
import { z } from 'zod';
import type { GridCell } from './grid.js';
import { type DecimalMark, readNumber, splitCurrency, type WrittenNumber } from './numbers.js';
import { quoted } from './problems.js';

/** What the cells of one column have in common. */
export interface ColumnStyle {
  readonly statedMark: DecimalMark | undefined;
  /** The mark that the column's other values show. */
  shownMark(): DecimalMark | undefined;
  /** The currency signs met so far. */
  readonly signs: Set<string>;
}

/** A cell that is not blank. */
export class Cell {
  constructor(
    readonly content: GridCell,
    readonly column: ColumnStyle,
  ) {}
}

/** Thrown by a cell's reader. The message continues a sentence about the cell: "must be…". */
export class BadCell extends Error {}

export type CellSchema<T> = z.ZodType<T, Cell>;

/** A column with a reader of your own, which throws `BadCell`. */
export function cell<T>(read: (text: string, cell: Cell) => T): CellSchema<T> {
  return z.instanceof(Cell, { error: 'is required' }).transform((given, context) => {
    try {
      if (given.content.kind === 'error') throw new BadCell(given.content.text);
      return read(given.content.text, given);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

/** Holds a value that was read from a cell to the schema that the API uses for it. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = parseFields(schema, value);
  if (parsed.errors) throw new BadCell(parsed.errors[0]?.message);
  return parsed.value;
}

/** Trimmed text, held to `schema`. */
export function textCell<T>(schema: z.ZodType<T>): CellSchema<T> {
  return cell((text) => checked(schema, text));
}

/** An id, phone or postal code, which a spreadsheet may have taken for a number. */
export function idCell<T>(schema: z.ZodType<T>): CellSchema<T> {
  return cell((text) => {
    if (/^\d([.,]\d+)?E\+\d+$/i.test(text)) {
      throw new BadCell(
        'is a long number that a spreadsheet has rounded; format the column as text',
      );
    }
    return checked(schema, withoutInvisibles(text).trim());
  });
}

/** A number that is never grouped in thousands, such as a latitude: `39.1105` or `39,1105`. */
export function decimalCell<T>(schema: z.ZodType<T>): CellSchema<T> {
  return cell((text) => {
    const plain = withoutInvisibles(text)
      .normalize('NFKC')
      .replace(/^[−–]/, '-')
      .replace(/ ?°$/, '');
    if (!/^[-+]?\d*[.,]?\d+$/.test(plain)) {
      throw new BadCell(`must be a number such as 39.1105, not ${quoted(text)}`);
    }
    return checked(schema, Number(plain.replace(',', '.')));
  });
}

function numberIn(text: string, { content, column }: Cell, expected: string): WrittenNumber {
  const known = content.kind === 'number' ? 'point' : column.statedMark;
  const point = known === 'comma' ? undefined : readNumber(text, 'point');
  const comma = known === 'point' ? undefined : readNumber(text, 'comma');
  const only = point ?? comma;
  if (!only) throw new BadCell(`must be ${expected}, not ${quoted(content.text)}`);
  if (!point || !comma || point.whole === comma.whole) return only;
  const shown = column.shownMark();
  if (shown) return shown === 'point' ? point : comma;
  const plain = ({ whole, fraction }: WrittenNumber): string =>
    fraction ? `${whole}.${fraction}` : whole;
  throw new BadCell(
    `is ambiguous: ${quoted(content.text)} is ${plain(point)} with decimal=point and ` +
      `${plain(comma)} with decimal=comma; send one of these, or write it without a separator`,
  );
}

/** An amount of zero or more: `12.50`, `12,50 €`, `$1,234.50`. */
export const moneyCell: CellSchema<Money> = cell((text, given) => {
  const { amount, sign } = splitCurrency(text);
  const { negative, whole, fraction } = numberIn(amount, given, 'an amount such as 12.50');
  if (negative) throw new BadCell(`must be zero or more, not ${quoted(text)}`);
  if (fraction.length > 2) throw new BadCell(`must have at most two decimals, not ${quoted(text)}`);
  const parsed = parseMoney(`${whole}.${fraction || '0'}`);
  if (parsed === null) throw new BadCell('is too large');
  if (sign !== undefined) noteSign(sign.toUpperCase(), given.column.signs);
  return parsed;
});

/** $ may stand beside USD, but not beside €. */
function noteSign(sign: string, signs: Set<string>): void {
  const isCode = (text: string): boolean => /^[A-Z]{3}$/.test(text);
  const other = [...signs].find((seen) => seen !== sign && isCode(seen) === isCode(sign));
  if (other !== undefined) throw new BadCell(`is in ${sign}, but a row above is in ${other}`);
  signs.add(sign);
}

/** A whole number: `1250`, `1 250`, `1250.00`. By default from 0 to what an int4 column holds. */
export function wholeNumberCell({ min = 0, max = 2 ** 31 - 1 } = {}): CellSchema<number> {
  return cell((text, given) => {
    const { negative, whole, fraction } = numberIn(text, given, 'a whole number');
    if (fraction) throw new BadCell(`must be a whole number, not ${quoted(text)}`);
    const value = negative ? 0 - Number(whole) : Number(whole);
    if (value < min || value > max) throw new BadCell(`must be from ${min} to ${max}`);
    return value;
  });
}
