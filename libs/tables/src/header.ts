import { columnLetters, type GridRow, MAX_ROWS_ABOVE_HEADER } from './grid.js';
import { splitHeading } from './numbers.js';
import { InvalidFile, quoted } from './problems.js';

export interface Header {
  readonly row: GridRow;
  /** For each cell of the row, the column that it names, if any. */
  readonly columns: readonly (string | undefined)[];
  readonly missing: readonly string[];
  /** Higher for a row that is more like the header. */
  readonly score: number;
}

/** `Customer ID`, `customer_id` and `CustomerId *` are one heading. A price in ¢ is not a price. */
function keyOf(heading: string): string {
  // Decomposing parts accents from their letters, and turns full-width letters into plain ones.
  return heading
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}¢]/gu, '');
}

export function hasAny({ row }: Header, headings: readonly string[]): boolean {
  const keys = headings.map(keyOf);
  return row.cells.some((cell) => cell && keys.includes(keyOf(cell.text)));
}

/** The currencies that the headings of known columns name. */
export function signsIn({ row, columns }: Header): string[] {
  return row.cells.flatMap((cell, index) =>
    cell && columns[index] ? (splitHeading(cell.text).sign ?? []) : [],
  );
}

export interface Headings {
  readonly column: string;
  readonly aliases: readonly string[] | undefined;
  readonly fallbacks: readonly string[] | undefined;
}

/** Finds the header among the first rows, below any title. */
export class HeaderFinder {
  private readonly byKey = new Map<string, { column: string; rank: number }>();

  constructor(
    headings: readonly Headings[],
    private readonly required: readonly string[],
  ) {
    for (const { column, aliases = [], fallbacks = [] } of headings) {
      fallbacks.forEach((heading, at) => this.byKey.set(keyOf(heading), { column, rank: at + 1 }));
      for (const heading of [column, ...aliases])
        this.byKey.set(keyOf(heading), { column, rank: 0 });
    }
  }

  /** Of several headings for one column, only those of the best rank name it. */
  private columnsIn(row: GridRow): (string | undefined)[] {
    const named = Array.from(row.cells, (cell) => {
      return cell && this.byKey.get(keyOf(splitHeading(cell.text).name));
    });
    return named.map((own) => {
      const isOutranked =
        own && named.some((it) => it?.column === own.column && it.rank < own.rank);
      return isOutranked ? undefined : own?.column;
    });
  }

  /** The first row with every required column, or else the one that comes closest. */
  find(rows: readonly GridRow[]): Header | undefined {
    let best: Header | undefined;
    for (const row of rows.slice(0, MAX_ROWS_ABOVE_HEADER + 1)) {
      const columns = this.columnsIn(row);
      const missing = this.required.filter((column) => !columns.includes(column));
      const header = { row, columns, missing, score: new Set(columns.filter(Boolean)).size };
      if (header.score > 0 && missing.length === 0) return header;
      if (header.score > (best?.score ?? 0)) best = header;
    }
    return best;
  }

  /** Throws unless the header has each required column, and no column twice. */
  requireColumns(header: Header | undefined): Header {
    if (!header) {
      throw new InvalidFile(`it has no header row with the columns ${this.required.join(', ')}`);
    }
    const { row, columns, missing } = header;
    if (missing.length > 0) {
      const present = row.cells.flatMap((cell) => (cell ? [quoted(cell.text)] : [])).slice(0, 20);
      throw new InvalidFile(
        `the header in row ${row.number} lacks ${missing.join(', ')}; it has ${present.join(', ')}`,
      );
    }
    columns.forEach((column, index) => {
      const first = columns.indexOf(column);
      if (column === undefined || first === index) return;
      throw new InvalidFile(
        `columns ${columnLetters(first)} and ${columnLetters(index)} of row ${row.number} both ` +
          `stand for ${column}; remove or rename one`,
      );
    });
    return header;
  }
}
