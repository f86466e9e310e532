import { stringify } from 'csv-stringify/sync';

/** Text is guarded against being run as a formula. A number is written as it is, sign and all. */
export type CsvValue = string | number | bigint | null;

export const CSV_MEDIA_TYPE = 'text/csv; charset=utf-8';

/**
 * How a formula can start, the full-width signs included. Text that already has apostrophes before
 * such a start gets one more, so that taking one off always gives back what was written.
 */
const FORMULA = /^['\s]*[=+\-@＝＋－＠]/;

export function withoutFormulaGuard(value: string): string {
  return value.startsWith("'") && FORMULA.test(value) ? value.slice(1) : value;
}

function lines(rows: readonly (readonly CsvValue[])[]): string {
  const guarded = rows.map((row) =>
    row.map((value) => (typeof value === 'string' && FORMULA.test(value) ? `'${value}` : value)),
  );
  // A spreadsheet may split on any of these, whichever one was meant.
  return stringify(guarded, { record_delimiter: 'windows', quoted_match: /[;\t|\r\n]/ });
}

/** UTF-8 with a byte-order mark, without which Excel assumes a code page. */
export function writeCsv(
  header: readonly string[],
  rows: readonly (readonly CsvValue[])[],
): string {
  return `\ufeff${lines([header, ...rows])}`;
}

/** The same text, a batch of rows at a time. Give it to `Readable.from`. */
export async function* streamCsv(
  header: readonly string[],
  batches: AsyncIterable<readonly (readonly CsvValue[])[]>,
): AsyncGenerator<string> {
  yield writeCsv(header, []);
  for await (const rows of batches) if (rows.length > 0) yield lines(rows);
}
