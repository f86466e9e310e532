import { fileURLToPath } from 'node:url';
import { HOUR_MS } from '@doorstep/kernel';
import type pg from 'pg';
import Postgrator from 'postgrator';
import { withConnection } from './pool.js';

export interface Migrations {
  /** The PostgreSQL schema that they fill. */
  readonly schema: string;
  /** A folder of files named like `001.do.orders.sql`. */
  readonly folder: URL;
}

/** A migration may rewrite a large table, and other replicas wait for it. */
const MIGRATION_LIMIT_MS = HOUR_MS;

function queryPatiently(client: pg.ClientBase, text: string): Promise<pg.QueryResult> {
  const query = { text, query_timeout: MIGRATION_LIMIT_MS };
  return client.query(query);
}

/** Applies what is missing, all or nothing, while other replicas wait. */
export function migrate(pool: pg.Pool, ...sets: readonly Migrations[]): Promise<void> {
  return withConnection(pool, async (client) => {
    await client.query('BEGIN; SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0');
    await queryPatiently(client, "SELECT pg_advisory_xact_lock(hashtextextended('migrations', 0))");
    await client.query('CREATE SCHEMA IF NOT EXISTS migrations');
    for (const set of sets) {
      await client.query(`CREATE SCHEMA IF NOT EXISTS ${client.escapeIdentifier(set.schema)}`);
      const { postgrator, known, applied } = await inspect(client, set);
      // During a rollout an older replica may restart on a database that is already ahead of it.
      if (applied <= known) await postgrator.migrate();
    }
    await client.query('COMMIT');
  });
}

export function requireMigrated(pool: pg.Pool, ...sets: readonly Migrations[]): Promise<void> {
  return withConnection(pool, async (client) => {
    for (const set of sets) {
      const { known, applied } = await inspect(client, set);
      if (applied < known) {
        throw new Error('The database is behind this version. Run the service with `migrate`.');
      }
    }
  });
}

async function inspect(
  client: pg.ClientBase,
  { schema, folder }: Migrations,
): Promise<{ postgrator: Postgrator; known: number; applied: number }> {
  const postgrator = new Postgrator({
    driver: 'pg',
    migrationPattern: `${escapeGlob(fileURLToPath(folder))}/*.sql`,
    schemaTable: `migrations.${schema}_versions`,
    execQuery: (sql) => queryPatiently(client, sql),
  });
  const known = await postgrator.getMaxVersion();
  if (!(known > 0)) throw new Error(`There are no migrations in ${fileURLToPath(folder)}`);
  return { postgrator, known, applied: await postgrator.getDatabaseVersion() };
}

function escapeGlob(path: string): string {
  return path.replace(/[*?[\]{}()!+@]/g, '\\$&');
}
