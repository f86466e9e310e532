import type pg from 'pg';
import {
  type Located,
  person,
  type Person,
  type PersonalData,
  type PersonalTable,
} from './personal-data.js';

const ROWS_AT_ONCE = 2000;

/** Either a person's data, or all that is older than `before` except theirs. */
export interface Scope {
  readonly person: Person;
  readonly before?: Date | undefined;
}

/** A parked upstream event can hold anything. */
const DEAD_LETTERS: PersonalTable = {
  table: 'messaging.dead_letters',
  whose: `EXISTS (
    SELECT FROM jsonb_each($2::jsonb) AS kinds, jsonb_array_elements(kinds.value) AS known (id)
    WHERE NOT ($2::jsonb -> 'shared_order_ids') @> known.id
      AND position(convert_to(known.id::text, 'UTF8') IN own.value) > 0)`,
  since: 'parked_at',
  erase: ['DELETE FROM messaging.dead_letters WHERE id IN (SELECT id FROM due)'],
};

/** Carries out a service's `PersonalData` on its database. All of it is safe to repeat. */
export class PersonalDataStore {
  constructor(
    private readonly pool: pg.Pool,
    private readonly data: PersonalData,
  ) {}

  async locate(tenantId: string, known: Person): Promise<Located> {
    const column = async (sql: string | undefined): Promise<unknown[]> =>
      sql ? (await this.query(sql, tenantId, known)).flatMap((row) => Object.values(row)) : [];
    const idsOf = async (queries: PersonalData['locate'] = {}): Promise<Person> => {
      const found: Record<string, unknown> = {};
      for (const [kind, sql] of Object.entries(queries)) found[kind] = await column(sql);
      return person.parse(found);
    };
    const held = await idsOf(this.data.held);
    return {
      found: await idsOf(this.data.locate),
      busy: (await column(this.data.busy)).length > 0,
      held,
      held_order_ids: held.order_ids,
      shared_order_ids: (await column(this.data.sharedOrderIds)).map(String),
    };
  }

  async export(tenantId: string, known: Person): Promise<Record<string, unknown[]>> {
    const tables: Record<string, unknown[]> = {};
    for (const { table, whose, export: columns } of this.data.tables) {
      if (!columns) continue;
      const sql = `SELECT ${columns} AS row FROM ${table} AS own WHERE tenant_id = $1 AND (${whose})`;
      tables[table] = (await this.query(sql, tenantId, known)).map(({ row }) => row);
    }
    return tables;
  }

  /** Does a bounded share. Call it again for as long as it returns more than zero. */
  async forget(tenantId: string, { person: known, before }: Scope): Promise<number> {
    let count = 0;
    for (const { table, whose, maybeWhose = 'false', unerased = 'true', since, erase } of [
      ...this.data.tables,
      DEAD_LETTERS,
    ]) {
      if (before && !since) continue;
      const isDue = before
        ? `${since ?? ''} < $3 AND (${whose} OR ${maybeWhose}) IS NOT TRUE`
        : whose;
      const rows = await this.query(
        `WITH due AS (
           SELECT * FROM ${table} AS own WHERE tenant_id = $1 AND (${unerased}) AND (${isDue})
           LIMIT ${ROWS_AT_ONCE} FOR UPDATE),
         ${erase.map((statement, at) => `step_${at} AS (${statement})`).join(',')}
         SELECT count(*) FROM due`,
        tenantId,
        known,
        before,
      );
      count += Number(rows[0]?.count);
    }
    return count;
  }

  private async query(
    sql: string,
    tenantId: string,
    known: Person,
    before?: Date,
  ): Promise<Record<string, unknown>[]> {
    const values = [
      tenantId,
      ...(sql.includes('$2') ? [JSON.stringify(known)] : []),
      ...(before ? [before] : []),
    ];
    return (await this.pool.query<Record<string, unknown>>(sql, values)).rows;
  }
}
