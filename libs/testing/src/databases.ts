import { randomHex } from '@doorstep/kernel';
import { ensureDatabase } from '@doorstep/local';
import type pg from 'pg';

/** A new, empty database on the server that `npm test` provides. */
export function createDatabase(): Promise<string> {
  const server = process.env.TEST_DATABASE_URL;
  if (!server) throw new Error('Run the tests with `npm test`, which starts PostgreSQL.');
  return ensureDatabase(server, `test_${randomHex(8)}`);
}

/** Every row of every table as text, with binary columns in hex: what a thief would get. */
export async function dumpDatabase(pool: pg.Pool): Promise<string> {
  const tables = await pool.query<{ name: string }>(
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
     WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`,
  );
  const lines: string[] = [];
  for (const { name } of tables.rows) {
    const { rows } = await pool.query<{ line: string }>(`SELECT t::text AS line FROM ${name} t`);
    lines.push(...rows.map((row) => row.line));
  }
  return lines.join('\n');
}
