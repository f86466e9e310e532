import type { FieldError } from '@doorstep/kernel';
import { columnLetters } from './grid.js';
import type { Header } from './header.js';
import { invalidCells, type RowProblem } from './problems.js';

export interface Row<T> {
  /** As the spreadsheet shows it. */
  readonly number: number;
  readonly value: T;
}

export class Table<T, Column extends string = string> {
  constructor(
    readonly rows: readonly Row<T>[],
    private readonly header: Header,
    /** The currency signs and codes that stood in headings or beside amounts. */
    readonly currencySigns: readonly string[],
    /** What was assumed in reading the file. */
    readonly warnings: readonly string[],
  ) {}

  /** Headings that name no known column. Tell the user: one may be a misspelling. */
  get ignoredColumns(): string[] {
    const { row, columns } = this.header;
    return row.cells.flatMap((cell, index) => (cell && !columns[index] ? [cell.text] : []));
  }

  has(column: Column): boolean {
    return this.header.columns.includes(column);
  }

  repeats(column: Column, keyOf: (value: T) => string): RowProblem<Column>[] {
    return repeatsIn(this.rows, column, keyOf);
  }

  /** Refuses the file if the caller's own checks found anything. */
  refuseIfAny(problems: readonly RowProblem<Column>[]): void {
    if (problems.length === 0) return;
    const inOrder = problems.toSorted((a, b) => a.row - b.row);
    throw invalidCells(inOrder.map((problem) => located(this.header, problem)));
  }
}

export function located(header: Header, { row, column, message }: RowProblem): FieldError {
  if (column === '') return { field: `row ${row}`, message };
  const index = header.columns.indexOf(column);
  const heading = header.row.cells[index]?.text;
  const place = heading === undefined ? column : `${columnLetters(index)} (${heading})`;
  return { field: `row ${row}, column ${place}`, message };
}

/** A problem for each row whose key an earlier row has too. */
export function repeatsIn<T, Column extends string>(
  rows: readonly Row<T>[],
  column: Column,
  keyOf: (value: T) => string,
): RowProblem<Column>[] {
  const firstRows = new Map<string, number>();
  return rows.flatMap(({ number, value }) => {
    const key = keyOf(value);
    const first = firstRows.get(key);
    if (first !== undefined) return [{ row: number, column, message: `repeats row ${first}` }];
    firstRows.set(key, number);
    return [];
  });
}
