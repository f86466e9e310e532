import type pg from 'pg';
import { withConnection } from './pool.js';

/** SQL inside a transaction, under the names that Prisma's transactions give it. */
export interface RawSql {
  $executeRawUnsafe(sql: string, ...values: unknown[]): Promise<number>;
  $queryRawUnsafe<Rows>(sql: string, ...values: unknown[]): Promise<Rows>;
}

/** As long as Prisma's transactions get, so that one which is stuck lets go of its locks. */
const BEGIN = `BEGIN; SET LOCAL statement_timeout = '60s';
  SET LOCAL idle_in_transaction_session_timeout = '60s'`;

/**
 * A transaction without Prisma, which copies and scans every parameter several times. A statement
 * goes out when it is called for, so several can be under way, and they run in that order.
 */
export function inTransaction<T>(pool: pg.Pool, work: (db: RawSql) => Promise<T>): Promise<T> {
  // A failure closes the connection, which rolls back.
  return withConnection(pool, async (client) => {
    await client.query(BEGIN);
    const result = await work({
      $executeRawUnsafe: async (sql, ...values) => (await client.query(sql, values)).rowCount ?? 0,
      $queryRawUnsafe: async <Rows>(sql: string, ...values: unknown[]) =>
        (await client.query(sql, values)).rows as Rows,
    });
    // After a statement has failed, COMMIT rolls back and reports no error.
    const { command } = await client.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('The transaction was rolled back');
    return result;
  });
}
