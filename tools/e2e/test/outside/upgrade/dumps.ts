// Saves a database and brings it back. The embedded PostgreSQL comes without pg_dump, and the
// machine's own may be too old for it. The schema is rebuilt from the migrations that made it.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { migrate } from '@doorstep/messaging';
import { createDatabase } from '@doorstep/testing';
import pg from 'pg';
import { root } from '../tools.js';

export const EVENT_LOG = 'event-log';

/** The folder that fills each schema of a database. */
function migrationFolders(database) {
  if (database === EVENT_LOG) return { event_log: 'libs/messaging/migrations/event-log' };
  const own = `apps/${database}/prisma/migrations`;
  return { messaging: 'libs/messaging/migrations/service', public: own };
}

function digestOf(file) {
  const path = join(root, file);
  return existsSync(path) && createHash('sha256').update(readFileSync(path)).digest('hex');
}

/** The SHA-256 of each migration of these databases, by its path. */
export function migrationsOf(databases) {
  const folders = new Set(databases.flatMap((name) => Object.values(migrationFolders(name))));
  const files = [...folders].flatMap((folder) =>
    readdirSync(join(root, folder)).map((name) => `${folder}/${name}`),
  );
  return Object.fromEntries(files.sort().map((file) => [file, digestOf(file)]));
}

export function editedSince(migrations) {
  return Object.keys(migrations).filter((file) => digestOf(file) !== migrations[file]);
}

export async function withPool(url, work) {
  const pool = new pg.Pool({ connectionString: url, max: 1 });
  return work(pool).finally(() => pool.end());
}

const TABLES = `
  SELECT format('%I.%I', table_schema, table_name) AS name,
    string_agg(quote_ident(column_name), ', ') FILTER (WHERE is_generated = 'NEVER') AS columns
  FROM information_schema.tables JOIN information_schema.columns USING (table_schema, table_name)
  WHERE table_type = 'BASE TABLE'
    AND table_schema NOT IN ('pg_catalog', 'information_schema', 'migrations')
  GROUP BY 1 ORDER BY 1`;

/** Each row is in PostgreSQL's own text form, which loses nothing. Nothing else may be writing. */
export function dump(url) {
  return withPool(url, async (pool) => {
    const tables = {};
    for (const { name } of (await pool.query(TABLES)).rows) {
      const { rows } = await pool.query(`SELECT (whole.*)::text AS line FROM ${name} whole`);
      tables[name] = rows.map((row) => row.line);
    }
    const { rows: sequences } = await pool.query(
      `SELECT format('%I.%I', schemaname, sequencename) AS name, last_value
       FROM pg_sequences WHERE last_value IS NOT NULL`,
    );
    return { tables, sequences };
  });
}

/** A new database that has had only the given migrations, and holds the dump. Returns its URL. */
export async function restore(database, { tables, sequences }, migrations, scratch) {
  const sets = Object.entries(migrationFolders(database)).map(([schema, source]) => {
    const folder = mkdtempSync(join(scratch, 'migrations-'));
    for (const file of Object.keys(migrations).filter((each) => each.startsWith(`${source}/`))) {
      cpSync(join(root, file), join(folder, file.slice(source.length)));
    }
    return { schema, folder: pathToFileURL(folder) };
  });
  const url = await createDatabase();
  await withPool(url, async (pool) => {
    await migrate(pool, ...sets);
    // Triggers have done their work already, and foreign keys hold once every table is in.
    await pool.query('SET session_replication_role = replica');
    for (const { name, columns } of (await pool.query(TABLES)).rows) {
      await pool.query(`DELETE FROM ${name}`);
      await pool.query(
        `INSERT INTO ${name} (${columns}) OVERRIDING SYSTEM VALUE
         SELECT ${columns} FROM unnest($1::${name}[])`,
        [tables[name]],
      );
    }
    for (const { name, last_value } of sequences) {
      await pool.query('SELECT setval($1, $2)', [name, last_value]);
    }
  });
  return url;
}
