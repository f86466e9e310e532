import { z } from 'zod';

/**
 * The `limit` and `cursor` of a list. `position` checks what a cursor holds: the sort key of the
 * last row that was sent.
 */
export function pageQuery<Position>(
  position: z.ZodType<Position, string>,
  { defaultLimit = 50, maxLimit = 200 } = {},
): z.ZodObject<{ limit: z.ZodType<number>; cursor: z.ZodOptional<z.ZodType<Position>> }> {
  return z.object({
    limit: z.coerce.number().int().min(1).max(maxLimit).default(defaultLimit),
    cursor: z
      .string()
      .transform((cursor, context) => {
        const parsed = position.safeParse(Buffer.from(cursor, 'base64url').toString());
        if (parsed.success) return parsed.data;
        context.addIssue({ code: 'custom', message: 'must be the next_cursor of an earlier page' });
        return z.NEVER;
      })
      .optional(),
  });
}

export interface PageRequest<Position = string> {
  readonly limit: number;
  readonly cursor?: Position | undefined;
}

export interface Page<T> {
  data: T[];
  next_cursor: string | null;
}

export function pageOf<T>(item: z.ZodType<T>): z.ZodType<Page<T>> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable() });
}

/** Makes a page of rows that were fetched with one more than `limit`, to see if others follow. */
export function toPage<Row, T>(
  rows: readonly Row[],
  limit: number,
  map: { view: (row: Row) => T; position: (row: Row) => string },
): Page<T> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    data: rows.slice(0, limit).map((row) => map.view(row)),
    next_cursor: last === undefined ? null : Buffer.from(map.position(last)).toString('base64url'),
  };
}
