import type pg from 'pg';
import { withConnection } from './pool.js';

/** SQL inside a transaction, under the names that Prisma's transactions give it. */
export interface RawSql {
  $executeRawUnsafe(sql: string, ...values: unknown[]): Promise<number>;
  $queryRawUnsafe<Rows>(sql: string, ...values: unknown[]): Promise<Rows>;
}

const statementNames = new Map<string, string>();

/** The name under which a constant statement is prepared. */
export function statementName(sql: string): string {
  const name = statementNames.get(sql) ?? `statement-${statementNames.size}`;
  statementNames.set(sql, name);
  return name;
}

/** A transaction without Prisma, which copies and scans every parameter several times. */
export function inTransaction<T>(pool: pg.Pool, work: (db: RawSql) => Promise<T>): Promise<T> {
  // A failure closes the connection, which rolls back.
  return withConnection(pool, async (client) => {
    await client.query('BEGIN');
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
