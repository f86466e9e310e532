// What the CSV and xlsx readers both give: rows of cells, before any header is known.
import { withoutInvisibles } from '@doorstep/kernel';
import { FileTooLarge } from './problems.js';

export const MAX_COLUMNS = 256;
/** How many rows with something in them may stand above the header. */
export const MAX_ROWS_ABOVE_HEADER = 50;

export interface GridCell {
  /** A `number` is written with a decimal point, and an `error` says what is wrong. */
  readonly kind: 'text' | 'number' | 'error';
  readonly text: string;
  /** A workbook's number format, unless it is General. */
  readonly format?: string;
  /** The formula in a CSV file, such as `="007"`, whose result `text` is. */
  readonly formula?: string;
  /** An apostrophe that guarded it has been taken off, so any other is its own. */
  readonly isGuarded?: boolean;
}

/** A row that is not blank. Its blank cells are undefined. */
export interface GridRow {
  /** As the spreadsheet shows it: from 1, counting blank rows. */
  readonly number: number;
  readonly cells: (GridCell | undefined)[];
}

export interface Sheet {
  readonly name: string;
  readonly rows: readonly GridRow[];
}

/** Text without the spaces and invisible marks that pasting leaves around it. */
export function typedCell(source: string): GridCell | undefined {
  const text = source
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\r\n?/g, '\n')
    .trim()
    .normalize();
  return withoutInvisibles(text).trim() === '' ? undefined : { kind: 'text', text };
}

export function tooManyRows(maxRows: number): FileTooLarge {
  return new FileTooLarge(`it has more than ${maxRows} rows; split it into several files`);
}

export function tooManyColumns(row: number): FileTooLarge {
  return new FileTooLarge(`row ${row} has more than ${MAX_COLUMNS} columns`);
}

/** 0 is A, 26 is AA. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}
