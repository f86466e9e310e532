import type pg from 'pg';
import { withConnection } from './pool.js';

/** SQL inside a transaction, under the names that Prisma's transactions give it. */
export interface RawSql {
  $executeRawUnsafe(sql: string, ...values: unknown[]): Promise<number>;
  $queryRawUnsafe<Rows>(sql: string, ...values: unknown[]): Promise<Rows>;
}

/** A prepared plan is kept, and one made while a table was small would go on reading all of it. */
const BEGIN_WITHOUT_SCANS = 'BEGIN; SET LOCAL enable_seqscan = off';

const statementNames = new Map<string, string>();

/** The name under which a constant statement is prepared. */
export function statementName(sql: string): string {
  const name = statementNames.get(sql) ?? `statement-${statementNames.size}`;
  statementNames.set(sql, name);
  return name;
}

/**
 * A transaction without Prisma, which copies and scans every parameter several times. A statement
 * goes out when it is called for, so several can be under way, and they run in that order.
 * `preparesRepeats` is for work in slices: what it runs more than once is not planned each time.
 */
export function inTransaction<T>(
  pool: pg.Pool,
  work: (db: RawSql) => Promise<T>,
  { preparesRepeats = false } = {},
): Promise<T> {
  // A failure closes the connection, which rolls back.
  return withConnection(pool, async (client) => {
    const ran = new Set<string>();
    let failure: unknown;
    const run = (text: string, values: unknown[]): Promise<pg.QueryResult> => {
      const name = preparesRepeats && ran.has(text) ? statementName(text) : undefined;
      ran.add(text);
      // Those that were sent behind a statement that fails would report only that it did.
      return client.query({ name, text, values }).catch((error: unknown) => {
        throw (failure ??= error);
      });
    };
    await client.query(preparesRepeats ? BEGIN_WITHOUT_SCANS : 'BEGIN');
    const result = await work({
      $executeRawUnsafe: async (sql, ...values) => (await run(sql, values)).rowCount ?? 0,
      $queryRawUnsafe: async <Rows>(sql: string, ...values: unknown[]) =>
        (await run(sql, values)).rows as Rows,
    });
    // After a statement has failed, COMMIT rolls back and reports no error.
    const { command } = await client.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('The transaction was rolled back');
    return result;
  });
}
