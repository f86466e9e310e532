// Schemas for the columns of `readTable`. Add `.optional()` or `.default()` where blanks are fine.
import { parseFields, withoutInvisibles } from '@doorstep/kernel';
import { z } from 'zod';
import type { GridCell } from './grid.js';
import type { DecimalMark } from './numbers.js';
import { shownId } from './xlsx/formats.js';

/** What the cells of one column have in common. */
export interface ColumnStyle {
  readonly currency: string;
  readonly statedMark: DecimalMark | undefined;
  /** The mark that the column's other values show. */
  shownMark(): DecimalMark | undefined;
  /** The currency signs met so far. */
  readonly signs: Set<string>;
  /** The first number whose format hid digits that would have counted. */
  hidden?: { readonly held: string; readonly shown: string };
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

/** Without the apostrophe that keeps a spreadsheet from taking text for a number. */
export function withoutTextMark(text: string): string {
  return withoutInvisibles(text)
    .trim()
    .replace(/^['‘’]\s*/, '');
}

/** An id, phone or postal code as the spreadsheet shows it, whatever trick keeps it text. */
export function idIn({ content }: Cell): string {
  const shown = shownId(content);
  if (/^\d([.,]\d+)?E\+\d+$/i.test(shown)) {
    throw new BadCell('is a long number that a spreadsheet has rounded; format the column as text');
  }
  return content.isGuarded ? withoutInvisibles(shown) : withoutTextMark(shown);
}

export function idCell<T>(schema: z.ZodType<T>): CellSchema<T> {
  return cell((_, given) => checked(schema, idIn(given)));
}
