// Prisma's native schema engine is a download, so this drives its WebAssembly build.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { MESSAGING_MIGRATIONS, migrate, openPool } from '@doorstep/messaging';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import pg from 'pg';

const { CHAR, TEXT } = pg.types.builtins;

interface Bindings {
  SchemaEngine: typeof SchemaEngine;
  __wbg_set_wasm(exports: unknown): void;
}
interface Wasm {
  instantiate(bytes: Buffer, imports: object): Promise<{ instance: { exports: Started } }>;
}
type Started = { __wbindgen_start(): void };

let loading: Promise<Bindings> | undefined;

async function loadEngine(): Promise<Bindings> {
  const name = '@prisma/schema-engine-wasm/schema_engine_bg';
  const bindings = (await import(name)) as Bindings;
  const binary = readFileSync(
    createRequire(import.meta.url)
      .resolve(name)
      .replace(/js$/, 'wasm'),
  );
  const wasm = Reflect.get(globalThis, 'WebAssembly') as Wasm;
  const { instance } = await wasm.instantiate(binary, { './schema_engine_bg.js': bindings });
  // Without this, a panic in the engine leaves its promise pending and says nothing.
  Reflect.set(globalThis, 'PRISMA_WASM_PANIC_REGISTRY', { set_message: console.error });
  bindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  return bindings;
}

/** Prisma's adapter does not know the catalogue's one-byte "char" type, which the engine needs. */
class CatalogueAdapter extends PrismaPg {
  private readonly charColumns = new Set<string>();

  constructor(pool: pg.Pool) {
    super(pool);
    const query = pool.query.bind(pool) as (...args: unknown[]) => Promise<pg.QueryResult>;
    Object.assign(pool, {
      query: async (...args: unknown[]) => {
        const result = await query(...args);
        for (const field of result.fields.filter((f) => f.dataTypeID === (CHAR as number))) {
          field.dataTypeID = TEXT;
          this.charColumns.add(field.name);
        }
        return result;
      },
    });
  }

  override async connect(): ReturnType<PrismaPg['connect']> {
    const adapter = await super.connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (query) => {
      this.charColumns.clear();
      const result = await queryRaw(query);
      result.columnNames.forEach((name, at) => {
        if (this.charColumns.has(name)) result.columnTypes[at] = ColumnTypeEnum.Character;
      });
      return result;
    };
    return adapter;
  }
}

/**
 * The SQL that would take a database with all of a service's migrations to its Prisma schema; empty
 * if the two agree. It is blind to checks, triggers and partial indexes.
 */
export async function schemaDrift(prismaFolder: URL, emptyDatabaseUrl: string): Promise<string> {
  const content = readFileSync(new URL('schema.prisma', prismaFolder), 'utf8');
  const files = [{ path: 'schema.prisma', content }];
  const pool = openPool(emptyDatabaseUrl);
  try {
    const own = { schema: 'public', folder: new URL('migrations', prismaFolder) };
    await migrate(pool, MESSAGING_MIGRATIONS, own);
    const engine = await (
      await (loading ??= loadEngine())
    ).SchemaEngine.new(
      { datamodels: [['schema.prisma', content]] },
      () => undefined,
      bindMigrationAwareSqlAdapterFactory(new CatalogueAdapter(pool)),
    );
    const { stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: null,
      filters: { externalTables: [], externalEnums: [] },
    });
    return (stdout ?? '').replace(/^--.*\n?/gm, '').trim();
  } finally {
    await pool.end();
  }
}
