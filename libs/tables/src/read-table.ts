import { type FieldError, parseFields } from '@doorstep/kernel';
import type { z } from 'zod';
import { Cell, type ColumnStyle } from './cells.js';
import { readCsv } from './csv.js';
import { decodeFile } from './decode.js';
import { columnLetters, type GridRow, type Sheet, tooManyRows } from './grid.js';
import { type Header, HeaderFinder, signsIn } from './header.js';
import { markShownBy } from './numbers.js';
import type { FileOptions } from './options.js';
import { invalidCells, InvalidFile, MAX_PROBLEMS_LISTED, quoted } from './problems.js';
import type { RowProblem } from './problems.js';
import { readXlsx } from './xlsx/workbook.js';

export interface TableLayout<Shape extends Record<string, z.ZodType>> {
  /** A cell schema for each column. The file must have those that refuse a blank. */
  readonly columns: z.ZodObject<Shape>;
  /** Other headings that people give a column. Case, spaces and punctuation never matter. */
  readonly aliases?: { readonly [Column in keyof Shape]?: readonly string[] };
  /** Headings that count, in this order, only if the file has none of those above. */
  readonly fallbacks?: { readonly [Column in keyof Shape]?: readonly string[] };
  readonly maxRows: number;
}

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
    readonly warnings: readonly string[] = [],
  ) {}

  /** Headings that name no known column. Tell the user: one may be a misspelling. */
  get ignoredColumns(): string[] {
    const { row, columns } = this.header;
    return row.cells.flatMap((cell, index) => (cell && !columns[index] ? [cell.text] : []));
  }

  has(column: Column): boolean {
    return this.header.columns.includes(column);
  }

  /** A problem for each row whose key an earlier row has too. */
  repeats(column: Column, keyOf: (value: T) => string | undefined): RowProblem<Column>[] {
    const firstRows = new Map<string, number>();
    return this.rows.flatMap(({ number, value }) => {
      const key = keyOf(value);
      if (key === undefined) return [];
      const first = firstRows.get(key);
      if (first !== undefined) return [{ row: number, column, message: `repeats row ${first}` }];
      firstRows.set(key, number);
      return [];
    });
  }

  /** Refuses the file if the caller's own checks found anything. */
  refuseIfAny(problems: readonly RowProblem<Column>[]): void {
    if (problems.length === 0) return;
    const inOrder = problems.toSorted((a, b) => a.row - b.row);
    throw invalidCells(inOrder.map((problem) => located(this.header, problem)));
  }
}

/** Reads a CSV or xlsx file whole, or throws a refusal that lists the cells at fault. */
export async function readTable<Shape extends Record<string, z.ZodType>>(
  file: Uint8Array | undefined,
  layout: TableLayout<Shape>,
  options: FileOptions = {},
): Promise<Table<z.output<z.ZodObject<Shape>>, keyof Shape & string>> {
  const shape: [string, z.ZodType][] = Object.entries(layout.columns.shape);
  const finder = new HeaderFinder(
    shape.map(([column]) => {
      return { column, aliases: layout.aliases?.[column], fallbacks: layout.fallbacks?.[column] };
    }),
    shape.filter(([, schema]) => !schema.safeParse(undefined).success).map(([column]) => column),
  );
  const sheets = await readSheets(file, layout.maxRows, options, finder);
  const { header, body } = chooseSheet(sheets, finder);
  if (body.length === 0) throw new InvalidFile('it has no rows below its header');
  if (body.length > layout.maxRows) throw tooManyRows(layout.maxRows);

  const styles = header.columns.map((_, index) => styleOf(body, index, options));
  const rows: Row<z.output<z.ZodObject<Shape>>>[] = [];
  const problems: FieldError[] = [];
  for (const row of body) {
    if (problems.length >= MAX_PROBLEMS_LISTED) break;
    const cells: Record<string, Cell> = {};
    styles.forEach((style, index) => {
      const [column, content] = [header.columns[index], row.cells[index]];
      if (column !== undefined && content) cells[column] = new Cell(content, style);
    });
    problems.push(...strayCell(header, row));
    const parsed = parseFields(layout.columns, cells);
    if (!parsed.errors) rows.push({ number: row.number, value: parsed.value });
    for (const { field, message } of parsed.errors ?? []) {
      problems.push(located(header, { row: row.number, column: field, message }));
    }
  }
  if (problems.length > 0) throw invalidCells(problems);
  const signs = [...signsIn(header), ...styles.flatMap((style) => [...style.signs])];
  return new Table(rows, header, [...new Set(signs)]);
}

async function readSheets(
  file: Uint8Array | undefined,
  maxRows: number,
  options: FileOptions,
  finder: HeaderFinder,
): Promise<Sheet[]> {
  if (!file?.length) throw new InvalidFile('it is empty; send the file as the body');
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') {
    return readXlsx(bytes, maxRows, options.sheet);
  }
  const text = decodeFile(bytes, options.encoding);
  return [{ name: '', rows: readCsv(text, maxRows, (rows) => finder.find(rows)?.score ?? 0) }];
}

function chooseSheet(
  sheets: readonly Sheet[],
  finder: HeaderFinder,
): { header: Header; body: GridRow[] } {
  if (sheets.every(({ rows }) => rows.length === 0)) throw new InvalidFile('it is empty');
  const found = sheets.flatMap((sheet) => {
    const header = finder.find(sheet.rows);
    return header ? [{ ...sheet, header }] : [];
  });
  const complete = found.filter(({ header }) => header.missing.length === 0);
  if (complete.length > 1) {
    const names = complete.slice(0, 20).map(({ name }) => quoted(name));
    throw new InvalidFile(`the sheets ${names.join(', ')} all fit; name one with sheet=NAME`);
  }
  const chosen = complete[0] ?? found.toSorted((a, b) => b.header.score - a.header.score)[0];
  const header = finder.requireColumns(chosen?.header);
  // Lists that were joined, or laid out for printing, repeat their header.
  const isHeading = ({ cells }: GridRow): boolean =>
    header.row.cells.every((cell, index) => cell?.text === cells[index]?.text);
  const rows = chosen?.rows ?? [];
  return { header, body: rows.slice(rows.indexOf(header.row)).filter((row) => !isHeading(row)) };
}

function styleOf(body: readonly GridRow[], index: number, options: FileOptions): ColumnStyle {
  let shown: { mark: ReturnType<typeof markShownBy> } | undefined;
  const typed = (): string[] =>
    body.flatMap(({ cells }) => (cells[index]?.kind === 'text' ? [cells[index].text] : []));
  return {
    statedMark: options.decimal,
    shownMark: () => (shown ??= { mark: markShownBy(typed()) }).mark,
    signs: new Set(),
  };
}

/** A value to the right of the header is the mark of a row that split in the wrong place. */
function strayCell(header: Header, row: GridRow): FieldError[] {
  const width = header.row.cells.findLastIndex(Boolean) + 1;
  const index = row.cells.findIndex((cell, at) => at >= width && cell);
  if (index < 0) return [];
  const message =
    'has a value but no heading; give it one, or put quotation marks around the value in this ' +
    'row that holds the separator';
  return [{ field: `row ${row.number}, column ${columnLetters(index)}`, message }];
}

function located(header: Header, { row, column, message }: RowProblem): FieldError {
  if (column === '') return { field: `row ${row}`, message };
  const index = header.columns.indexOf(column);
  const heading = header.row.cells[index]?.text;
  const place = heading === undefined ? column : `${columnLetters(index)} (${heading})`;
  return { field: `row ${row}, column ${place}`, message };
}
