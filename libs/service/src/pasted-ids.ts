// Invisible marks are no part of an id, but 0.1.0 stored them, and drivers have signed such ids. So
// an id is taken as it was sent if something is stored under it, and otherwise sheds its marks.
import { isRecord, isStorable, withoutInvisibles } from '@doorstep/kernel';
import type { FastifyInstance } from 'fastify';
import type pg from 'pg';
import type { Caller } from './access/caller.js';

/** For each field of a body or query that holds such ids, the `table.column`s that may store them. */
export type PastedIds = Readonly<Record<string, readonly string[]>>;

/** More than any field takes, so its schema will refuse the rest. */
const MOST_IDS = 100;

function isMarked(value: unknown): value is string {
  return typeof value === 'string' && withoutInvisibles(value) !== value && isStorable(value);
}

export function shedInvisibles(server: FastifyInstance, pool: pg.Pool, ids: PastedIds): void {
  const meant = async (
    { tenantId, link }: Caller,
    field: string,
    value: unknown,
  ): Promise<unknown> => {
    if (!isMarked(value) || value === link?.orderId || value === link?.customerId) return value;
    const queries = (ids[field] ?? []).map((place) => {
      const [table = ''] = place.split('.');
      return `SELECT FROM ${table} WHERE tenant_id = $1 AND ${place} = $2`;
    });
    const stored = await pool.query(`${queries.join(' UNION ALL ')} LIMIT 1`, [tenantId, value]);
    return stored.rowCount === 0 ? withoutInvisibles(value) : value;
  };

  const shed = async (
    caller: Caller,
    part: Record<string, unknown>,
    field: string,
  ): Promise<void> => {
    const sent = part[field];
    const list: unknown[] = Array.isArray(sent) ? sent : [sent];
    for (const [at, value] of list.slice(0, MOST_IDS).entries()) {
      list[at] = await meant(caller, field, value);
    }
    part[field] = Array.isArray(sent) ? list : list[0];
  };

  const fields = Object.keys(ids);
  server.addHook('preHandler', (request, _, done) => {
    const work = [request.body, request.query]
      .filter(isRecord)
      .flatMap((part) =>
        fields
          .filter((field) =>
            Array.isArray(part[field]) ? part[field].some(isMarked) : isMarked(part[field]),
          )
          .map((field) => ({ part, field })),
      );
    if (work.length === 0 || request.is404 || request.routeOptions.config.allow === 'probe')
      return done();
    const shedding = work.map(({ part, field }) => shed(request.caller, part, field));
    Promise.all(shedding).then(() => done(), done);
  });
}

/** For a look-up that can take several: an id as it is stored now, and as 0.1.0 stored it. */
export function spellingsOf(id: string | undefined): string[] | undefined {
  return id === undefined ? undefined : [...new Set([id, withoutInvisibles(id) || id])];
}
