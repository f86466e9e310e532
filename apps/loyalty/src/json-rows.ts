// Rows travel as one JSON text, so a batch takes one statement, with or without Prisma.
import type { RawSql } from '@doorstep/messaging';
import type { z } from 'zod';
import type { Moment } from './program/domain/period.js';

/** Whose rows are written, and when. */
export interface WriteContext {
  readonly tenantId: string;
  readonly now: Moment;
}

/** The rows in the parameter `$1`, with the columns and types of `table`. Those left out are null. */
export const jsonRowsOf = (table: string): string =>
  `json_populate_recordset(NULL::${table}, $1::json) AS sent`;

/** Does nothing if there are no rows. `sql` is constant text, which reads them with `jsonRowsOf`. */
export async function writeRows(db: RawSql, sql: string, rows: readonly object[]): Promise<void> {
  if (rows.length > 0) await db.$executeRawUnsafe(sql, JSON.stringify(rows));
}

/** `sql` is constant text. */
export async function selectRows<Row>(
  db: RawSql,
  row: z.ZodType<Row>,
  sql: string,
  ...values: unknown[]
): Promise<Row[]> {
  const [result] = await db.$queryRawUnsafe<{ rows: string | null }[]>(
    `WITH found AS (${sql}) SELECT json_agg(found)::text AS rows FROM found`,
    ...values,
  );
  const rows: unknown = JSON.parse(result?.rows ?? '[]');
  return Array.isArray(rows) ? rows.map((each) => row.parse(each)) : [];
}

/**
 * The rows of the tenant `$1` with a key in the list `$2`. It takes one ordered pass over
 * that key's index, whatever the planner believes of the number of keys or of a new tenant's size.
 */
export const hasKeyIn = (key: string, type: string): string =>
  `${key} = ANY (ARRAY(SELECT unnest($2::text[])::${type})) AND (tenant_id = $1::uuid) IS TRUE`;

/** A time column as a `Moment`. */
export const epochMsOf = (column: string): string =>
  `(date_part('epoch', ${column}) * 1000)::bigint`;

export const iso = (moment: number): string => new Date(moment).toISOString();
