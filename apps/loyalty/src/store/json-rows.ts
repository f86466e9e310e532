// Rows come from PostgreSQL as one JSON text. The driver would convert them value by value.
import type { RawSql } from '@doorstep/messaging';
import type { z } from 'zod';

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
 * The rows of the tenant `$1` with a key in `$2`, a `textArray`. It takes one ordered pass over
 * that key's index, whatever the planner believes of the number of keys or of a new tenant's size.
 */
export const among = (key: string, type: string): string =>
  `${key} = ANY (ARRAY(SELECT unnest($2::text[])::${type})) AND (tenant_id = $1::uuid) IS TRUE`;

/** A time column as a `Moment`. */
export const momentIn = (column: string): string =>
  `(date_part('epoch', ${column}) * 1000)::bigint`;

export const iso = (moment: number): string => new Date(moment).toISOString();
