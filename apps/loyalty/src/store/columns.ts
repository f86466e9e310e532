// Rows go to PostgreSQL as one array for each column, which is the form that it reads fastest.
import { numberArray, type RawSql, textArray } from '@doorstep/messaging';
import type { Moment } from '../domain/period.js';

export interface Column<Row> {
  /** The column's values as a set, given the parameter that holds them. */
  readonly from: (parameter: string) => string;
  readonly encode: (rows: readonly Row[], now: Moment) => Buffer;
}

type ColumnOf<Value> = <Row>(read: (row: Row, now: Moment) => Value | null) => Column<Row>;

function sentAs<Value>(
  type: string,
  array: (values: (Value | null)[]) => Buffer,
  convert: (value: string) => string,
): ColumnOf<Value> {
  return (read) => ({
    // The subquery hides the count from the planner, which would sooner hash a whole table.
    from: (parameter) => convert(`unnest((SELECT ${parameter}::${type}[]))`),
    encode: (rows, now) => array(rows.map((row) => read(row, now))),
  });
}

export const text = sentAs<string | undefined>('text', textArray, (value) => value);
export const uuid = sentAs<string>('text', textArray, (value) => `${value}::uuid`);
export const integer = sentAs('float8', numberArray, (value) => `${value}::bigint`);
export const moment = sentAs('float8', numberArray, (value) => `to_timestamp(${value} / 1000)`);

const jsonText = sentAs<string>('text', textArray, (value) => `${value}::json`);
export const json = <Row>(read: (row: Row) => object): Column<Row> =>
  jsonText((row: Row) => JSON.stringify(read(row)));

const bit = sentAs('float8', numberArray, (value) => `${value} <> 0`);
export const flag = <Row>(read: (row: Row) => boolean): Column<Row> =>
  bit((row: Row) => Number(read(row)));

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
