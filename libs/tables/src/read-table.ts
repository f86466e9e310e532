import { type FieldError, parseFields } from '@doorstep/kernel';
import type { z } from 'zod';
import { Cell, type ColumnStyle, withoutTextMark } from './cells.js';
import { readCsv } from './csv.js';
import { decodeFile } from './decode.js';
import { columnLetters, type GridRow, type Sheet, tooManyRows } from './grid.js';
import { hasAny, type Header, HeaderFinder, signsIn } from './header.js';
import { markShownBy } from './numbers.js';
import type { FileOptions } from './options.js';
import { invalidCells, InvalidFile, MAX_PROBLEMS_LISTED, quoted } from './problems.js';
import { located, type Row, Table } from './table.js';
import { currencyWarnings, encodingWarning, roundingWarnings } from './warnings.js';
import { readXlsx } from './xlsx/workbook.js';

export interface TableLayout<Shape extends Record<string, z.ZodType>> {
  /** A cell schema for each column. The file must have those that refuse a blank. */
  readonly columns: z.ZodObject<Shape>;
  /** Other headings that people give a column. Case, spaces and punctuation never matter. */
  readonly aliases?: { readonly [Column in keyof Shape]?: readonly string[] };
  /** Headings that count, in this order, only if the file has none of those above. */
  readonly fallbacks?: { readonly [Column in keyof Shape]?: readonly string[] };
  /** Columns that the file must have, though their cells may be blank. */
  readonly needs?: readonly string[];
  /** Headings by which `fits` knows the layout. */
  readonly telltales?: readonly string[];
  readonly maxRows: number;
}

export interface ReadOptions extends FileOptions {
  /** What amounts are in, which decides how many decimals they may have. USD unless given. */
  readonly currency?: string;
}

type Shapes = Record<string, z.ZodType>;
type TableOf<Shape extends Shapes> = Table<z.output<z.ZodObject<Shape>>, keyof Shape & string>;
type Outline = Omit<TableLayout<Shapes>, 'columns'> & { readonly columns: { shape: Shapes } };

/** A file's cells, before any column is read. */
export interface OpenedFile {
  readonly sheets: readonly Sheet[];
  readonly warnings: readonly string[];
  readonly options: ReadOptions;
}

/** Reads a CSV or xlsx file whole, or throws a refusal that lists the cells at fault. */
export async function readTable<Shape extends Shapes>(
  file: Uint8Array | undefined,
  layout: TableLayout<Shape>,
  options: ReadOptions = {},
): Promise<TableOf<Shape>> {
  return tableIn(await openFile(file, [layout], options), layout);
}

/** For a file that may have one of several layouts. Ask which it `fits`, then take `tableIn` it. */
export async function openFile(
  file: Uint8Array | undefined,
  layouts: readonly Outline[],
  options: ReadOptions,
): Promise<OpenedFile> {
  if (!file?.length) throw new InvalidFile('it is empty; send the file as the body');
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const maxRows = Math.max(...layouts.map((layout) => layout.maxRows));
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') {
    return { sheets: await readXlsx(bytes, maxRows, options.sheet), warnings: [], options };
  }
  const { text, assumed } = decodeFile(bytes, options.encoding);
  const finders = layouts.map(finderOf);
  const rows = readCsv(text, maxRows, (top) =>
    Math.max(...finders.map((finder) => finder.find(top)?.score ?? 0)),
  );
  const warnings = assumed === undefined ? [] : [encodingWarning(assumed)];
  return { sheets: [{ name: '', rows }], warnings, options };
}

/** Whether a sheet has every column that the layout requires, and one of its `telltales`. */
export function fits({ sheets }: OpenedFile, layout: Outline): boolean {
  const finder = finderOf(layout);
  return sheets.some(({ rows }) => {
    const header = finder.find(rows);
    return header?.missing.length === 0 && (!layout.telltales || hasAny(header, layout.telltales));
  });
}

function finderOf({ columns, aliases, fallbacks, needs }: Outline): HeaderFinder {
  const shape = Object.entries(columns.shape);
  return new HeaderFinder(
    shape.map(([column]) => ({
      column,
      aliases: aliases?.[column],
      fallbacks: fallbacks?.[column],
    })),
    shape
      .filter(
        ([column, schema]) =>
          needs?.includes(column) === true || !schema.safeParse(undefined).success,
      )
      .map(([column]) => column),
  );
}

export function tableIn<Shape extends Shapes>(
  { sheets, warnings, options }: OpenedFile,
  layout: TableLayout<Shape>,
): TableOf<Shape> {
  const { header, body } = chooseSheet(sheets, finderOf(layout));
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
  const signs = [...new Set([...signsIn(header), ...styles.flatMap((style) => [...style.signs])])];
  return new Table(rows, header, signs, [
    ...warnings,
    ...(options.currency === undefined ? [] : currencyWarnings(signs, options.currency)),
    ...roundingWarnings(header, styles),
  ]);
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

function styleOf(body: readonly GridRow[], index: number, options: ReadOptions): ColumnStyle {
  let shown: { mark: ReturnType<typeof markShownBy> } | undefined;
  const typed = (): string[] =>
    body.flatMap(({ cells }) =>
      cells[index]?.kind === 'text' ? [withoutTextMark(cells[index].text)] : [],
    );
  return {
    currency: options.currency ?? 'USD',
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
