import { batched } from '@doorstep/messaging';
import { Inject, Injectable } from '@nestjs/common';
import pg from 'pg';

export interface Versions {
  readonly chain: number;
  readonly location: number;
}

interface Question {
  readonly tenantId: string;
  readonly locationId: string;
}

/** LIMIT keeps each look-up on the index, whatever the planner believes about the table's size. */
const VERSIONS = `
  SELECT position::int, found.* FROM unnest($1::uuid[], $2::text[])
    WITH ORDINALITY AS asked (tenant_id, id, position),
    LATERAL (
      SELECT chains.version AS chain, locations.version AS location
      FROM locations JOIN chains USING (tenant_id)
      WHERE locations.tenant_id = asked.tenant_id AND locations.id = asked.id LIMIT 1
    ) AS found`;

/**
 * Asks the database whether a cached menu still stands. Reads share one query, but a read never
 * takes the answer of a query that began before it: that one could have missed a publish which
 * another replica has acknowledged since.
 */
@Injectable()
export class VersionProbe {
  private readonly ask = batched(async (questions: readonly Question[]) => {
    const { rows } = await this.pool.query<Versions & { position: number }>({
      name: 'menu-versions',
      text: VERSIONS,
      values: [questions.map((q) => q.tenantId), questions.map((q) => q.locationId)],
    });
    const answers = new Map(rows.map((row) => [row.position, row]));
    return questions.map((_, at) => answers.get(at + 1));
  });

  constructor(@Inject(pg.Pool) private readonly pool: pg.Pool) {}

  /** Undefined if there is no such location. */
  versionsOf(tenantId: string, locationId: string): Promise<Versions | undefined> {
    return this.ask({ tenantId, locationId });
  }
}
