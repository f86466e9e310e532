// Rows go to PostgreSQL as one array for each column, which is the form that it reads fastest.
import type { RawSql } from '@doorstep/messaging';
import type { Moment } from '../domain/period.js';

export interface Column<Row> {
  /** The column's values as a set, given the parameter that holds them. */
  readonly from: (parameter: string) => string;
  readonly encode: (rows: readonly Row[], now: Moment) => string;
}

type ColumnOf<Value> = <Row>(read: (row: Row, now: Moment) => Value | null) => Column<Row>;

/** For values that need no quotes. */
function plain<Value extends string | number | boolean>(type: string): ColumnOf<Value> {
  return (read) => ({
    // The subquery hides the count from the planner, which would sooner hash a whole table.
    from: (parameter) => `unnest((SELECT ${parameter}::${type}[]))`,
    encode: (rows, now) => `{${rows.map((row) => read(row, now) ?? 'NULL').join()}}`,
  });
}

export const uuid = plain<string>('uuid');
export const integer = plain<number>('bigint');
export const flag = plain<boolean>('boolean');

export function moment<Row>(read: (row: Row, now: Moment) => Moment | null): Column<Row> {
  const { from, encode } = integer(read);
  return { encode, from: (parameter) => `to_timestamp(${from(parameter)} / 1000::float8)` };
}

export function text<Row>(read: (row: Row) => string | null | undefined): Column<Row> {
  const quoted = (value: string): string => `"${value.replace(/["\\]/g, '\\$&')}"`;
  return plain<string>('text')((row: Row) => {
    const value = read(row);
    return value == null ? null : quoted(value);
  });
}

/** A line for each value, which spares escaping every quote. */
export function json<Row>(read: (row: Row) => object): Column<Row> {
  return {
    from: (parameter) => `unnest((SELECT string_to_array(${parameter}::text, chr(10))))::json`,
    encode: (rows) => rows.map((row) => JSON.stringify(read(row))).join('\n'),
  };
}

export interface Stamp {
  readonly tenantId: string;
  readonly now: Moment;
}

/**
 * Makes a function that writes rows, and does nothing if there are none. `sql` is constant text,
 * which finds them in `sent`, each with a `tenant_id` and a `now`.
 */
export function writer<Row>(
  columns: Readonly<Record<string, Column<Row>>>,
  sql: string,
): (db: RawSql, stamp: Stamp, rows: readonly Row[]) => Promise<void> {
  const list = Object.entries(columns).map(
    ([name, { from }], index) => `${from(`$${index + 3}`)} AS ${name}`,
  );
  const statement = `WITH sent AS (
      SELECT *, $1::uuid AS tenant_id, to_timestamp($2::float8 / 1000) AS now
      FROM (SELECT ${list.join(', ')}) AS given)
    ${sql}`;
  return async (db, { tenantId, now }, rows) => {
    if (rows.length === 0) return;
    const values = Object.values(columns).map(({ encode }) => encode(rows, now));
    await db.$executeRawUnsafe(statement, tenantId, String(now), ...values);
  };
}
