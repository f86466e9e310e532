import {
  type GridRow,
  MAX_COLUMNS,
  MAX_ROWS_ABOVE_HEADER,
  tooManyColumns,
  tooManyRows,
} from '../grid.js';
import { FileTooLarge } from '../problems.js';
import { type Archive, MAX_UNPACKED_BYTES } from './archive.js';
import { cellOf, RichText, type StoredCell, type ValueContext } from './values.js';

const MAX_MERGED_CELLS = 1_000_000;

/** "B7" is column 1 of row 7. */
function positionOf(reference = ''): { column: number; row: number } | undefined {
  const [, letters, digits] = /^([A-Z]{1,3})(\d{1,7})$/.exec(reference) ?? [];
  if (letters === undefined) return undefined;
  const column = Array.from(letters).reduce((sum, c) => sum * 26 + c.charCodeAt(0) - 64, 0) - 1;
  return { column, row: Number(digits) };
}

export async function readWorksheet(
  archive: Archive,
  path: string,
  context: ValueContext,
  maxRows: number,
): Promise<GridRow[]> {
  const rows: GridRow[] = [];
  const merges: string[] = [];
  const inline = new RichText();
  let row: GridRow = { number: 0, cells: [] };
  let column = -1;
  let stored: StoredCell | undefined;
  let inValue = false;
  let characters = 0;

  const keep = (source: StoredCell): void => {
    const cell = cellOf(source, context);
    if (!cell) return;
    if (column >= MAX_COLUMNS) throw tooManyColumns(row.number);
    characters += cell.text.length;
    if (characters > MAX_UNPACKED_BYTES) throw new FileTooLarge('it holds too much text');
    row.cells[column] = cell;
  };

  await archive.visit(path, {
    open(element, { r, t = 'n', s = '0', ref }) {
      inline.open(element);
      // Positions are optional: without one, a row or cell follows the one before.
      if (element === 'row') {
        row = { number: Number(r) || row.number + 1, cells: [] };
        column = -1;
      } else if (element === 'c') {
        column = positionOf(r)?.column ?? column + 1;
        stored = { type: t, style: Number(s), value: '', hasFormula: false };
      } else if (element === 'v') inValue = true;
      else if (element === 'f' && stored) stored.hasFormula = true;
      else if (element === 'mergeCell' && ref) merges.push(ref);
    },
    text(text) {
      inline.text(text);
      if (inValue && stored) stored.value += text;
    },
    close(element) {
      inline.close(element);
      if (element === 'v') inValue = false;
      else if (element === 'is' && stored) stored.value = inline.take();
      else if (element === 'c' && stored) keep(stored);
      else if (element === 'row' && row.cells.length > 0) {
        if (rows.push(row) > maxRows + MAX_ROWS_ABOVE_HEADER + 1) throw tooManyRows(maxRows);
      }
    },
  });
  fillMergedRows(rows, merges);
  return rows;
}

/** A cell merged over several rows, such as a category beside its dishes, belongs to each. */
function fillMergedRows(rows: readonly GridRow[], merges: readonly string[]): void {
  const indexOf = new Map(rows.map(({ number }, index) => [number, index]));
  let filled = 0;
  for (const merge of merges) {
    const [from, to] = merge.split(':').map((corner) => positionOf(corner));
    const first = from && indexOf.get(from.row);
    if (!from || !to || first === undefined) continue;
    const cell = rows[first]?.cells[from.column];
    for (
      let at = first + 1, row = rows[at];
      cell && row && row.number <= to.row;
      row = rows[++at]
    ) {
      if (++filled > MAX_MERGED_CELLS) throw new FileTooLarge('it has too many merged cells');
      row.cells[from.column] ??= cell;
    }
  }
}
