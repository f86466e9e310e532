// A batch crosses to and from PostgreSQL as one JSON text. Prisma would convert it value by value.
import type { z } from 'zod';
import type { Db } from './database.js';

/** `sql` is constant text. */
export async function selectRows<Row>(
  db: Db,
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

/** Runs `sql`, which is constant text, with the rows as `$1`. Does nothing if there are none. */
export async function writeRows(
  db: Db,
  rows: readonly object[],
  sql: string,
  ...values: unknown[]
): Promise<void> {
  if (rows.length > 0) await db.$executeRawUnsafe(sql, JSON.stringify(rows), ...values);
}

export const iso = (moment: number): string => new Date(moment).toISOString();
