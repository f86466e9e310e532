import { fileURLToPath } from 'node:url';
import type pg from 'pg';
import Postgrator from 'postgrator';
import { withConnection } from './pool.js';

export interface Migrations {
  /** The PostgreSQL schema that they fill. */
  readonly schema: string;
  /** A folder of files named like `001.do.orders.sql`. */
  readonly folder: URL;
}

/** Applies what is missing, all or nothing, while other replicas wait. */
export function migrate(pool: pg.Pool, ...sets: readonly Migrations[]): Promise<void> {
  return withConnection(pool, async (client) => {
    await client.query('BEGIN');
    await client.query("SELECT pg_advisory_xact_lock(hashtextextended('migrations', 0))");
    await client.query('CREATE SCHEMA IF NOT EXISTS migrations');
    for (const { schema, folder } of sets) {
      await client.query(`CREATE SCHEMA IF NOT EXISTS ${client.escapeIdentifier(schema)}`);
      const postgrator = new Postgrator({
        driver: 'pg',
        migrationPattern: `${escapeGlob(fileURLToPath(folder))}/*.sql`,
        schemaTable: `migrations.${schema}_versions`,
        execQuery: (sql) => client.query(sql),
      });
      const known = await postgrator.getMaxVersion();
      if (!(known > 0)) throw new Error(`There are no migrations in ${fileURLToPath(folder)}`);
      // During a rollout an older replica may restart on a database that is already ahead of it.
      if ((await postgrator.getDatabaseVersion()) <= known) await postgrator.migrate();
    }
    await client.query('COMMIT');
  });
}

function escapeGlob(path: string): string {
  return path.replace(/[*?[\]{}()!+@]/g, '\\$&');
}
