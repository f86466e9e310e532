import { CsvError, parse } from 'csv-parse/sync';
import { SAVE_AS } from './decode.js';
import {
  type GridCell,
  type GridRow,
  MAX_COLUMNS,
  MAX_ROWS_ABOVE_HEADER,
  tooManyColumns,
  tooManyRows,
  typedCell,
} from './grid.js';
import { InvalidFile } from './problems.js';
import { withoutFormulaGuard } from './write-csv.js';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_CHARACTERS = 32 * 1024;
/** Excel's own last column is the 16,384th. */
const ENDLESS_ROW = /[,;\t|]{16384}/y;

/** Reads delimited text, with the delimiter under which `headerScore` likes its top best. */
export function readCsv(
  source: string,
  maxRows: number,
  headerScore: (rows: readonly GridRow[]) => number,
): GridRow[] {
  // Excel obeys this line and does not show it, so it is not counted as a row.
  const [directive = '', declared] = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)/i.exec(source) ?? [];
  const text = withoutBlankEnd(source.slice(directive.length));
  const head = text.slice(0, HEAD_CHARACTERS);
  const scored = (declared === undefined ? DELIMITERS : [declared]).map((delimiter) => {
    const rows: GridRow[] = [];
    try {
      collectRows(head, delimiter, MAX_ROWS_ABOVE_HEADER, rows);
    } catch {
      // The head may end inside a quoted value. A real fault is met again below.
    }
    return { delimiter, score: headerScore(rows) };
  });
  const best = scored.reduce((a, b) => (b.score > a.score ? b : a));
  if (best.score === 0) refuseMarkup(head);
  const rows: GridRow[] = [];
  collectRows(text, best.delimiter, maxRows, rows);
  return rows;
}

/** `="007"` and `=T("007")`, with which exports keep Excel from dropping zeros. */
const TEXT_FORMULA = /^=(?:T\()?"((?:[^"]|"")*)"\)?$/i;

function cellOf(value: string): GridCell | undefined {
  const result = value.length <= 1000 ? TEXT_FORMULA.exec(value.trim())?.[1] : undefined;
  const text = result?.replaceAll('""', '"') ?? withoutFormulaGuard(value);
  const cell = typedCell(text);
  if (!cell || text === value) return cell;
  return result === undefined ? { ...cell, isGuarded: true } : { ...cell, formula: value.trim() };
}

function refuseMarkup(head: string): void {
  if (/^\s*</.test(head)) throw new InvalidFile(`it is an HTML or XML document; ${SAVE_AS}`);
  if (/^\s*[[{]/.test(head)) throw new InvalidFile(`it is JSON; ${SAVE_AS}`);
  if (/^--.*\r?\ncontent-disposition:/i.test(head)) {
    throw new InvalidFile('it came as a form; send the file itself, as curl --data-binary does');
  }
}

/** A sheet that was formatted to its last row is saved with a million lines of bare separators. */
function withoutBlankEnd(text: string): string {
  let end = text.length;
  while (end > 0 && ',;\t \r\n\x1a'.includes(text.charAt(end - 1))) end--;
  const lineEnd = text.slice(end, end + MAX_COLUMNS).search(/[^,;\t ]|$/);
  return text.slice(0, end + lineEnd);
}

function collectRows(text: string, delimiter: string, maxRows: number, rows: GridRow[]): void {
  const mostRows = maxRows + MAX_ROWS_ABOVE_HEADER + 1;
  let number = 0;
  for (let at = 0; at < text.length; at += 16384) {
    ENDLESS_ROW.lastIndex = at;
    if (ENDLESS_ROW.test(text)) throw tooManyColumns(text.slice(0, at).split('\n').length);
  }
  const take = (record: string[]): null => {
    // Blank rows cost time too, so they cannot be endless either.
    if (++number > 3 * mostRows || rows.length >= mostRows) throw tooManyRows(maxRows);
    const width = record.findLastIndex((value) => value !== '') + 1;
    if (width > MAX_COLUMNS) throw tooManyColumns(number);
    const cells = record.slice(0, width).map(cellOf);
    if (cells.some(Boolean)) rows.push({ number, cells });
    return null;
  };
  try {
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: take,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const fault = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'is never closed' : 'is out of place';
    throw new InvalidFile(`row ${number + 1} has a quotation mark that ${fault}`);
  }
}
