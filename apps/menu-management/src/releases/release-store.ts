import { createHash } from 'node:crypto';
import { found } from '@doorstep/kernel';
import { menuCategory } from '@doorstep/messages';
import type { Db } from '../database.js';
import type { Chain, Release } from '../generated/client.js';
import type { Dish, Entry, Outcomes } from './domain/release.js';
import type { Edition, Timeline } from './domain/timeline.js';
import { dish } from './schemas.js';

export type ReleaseWithEntries = Release & { readonly entries: readonly Entry[] };

const dishOrNone = dish.nullable();
const byName = new Intl.Collator('en');

export async function loadRelease(
  db: Db,
  tenantId: string,
  id: string,
): Promise<ReleaseWithEntries> {
  const row = await db.release.findFirst({
    where: { tenantId, id },
    include: { entries: { orderBy: { itemId: 'asc' } } },
  });
  const release = found(row, 'menu.release_not_found');
  const entries = release.entries.map((entry) => ({
    ...entry,
    before: dishOrNone.parse(entry.before),
    after: dishOrNone.parse(entry.after),
  }));
  return { ...release, entries };
}

/** One statement, so it shows a publish or a rollback wholly or not at all. */
export async function loadTimeline(db: Db, tenantId: string): Promise<Timeline> {
  const rows = await db.release.findMany({
    where: { tenantId, sequence: { not: null } },
    orderBy: { sequence: 'asc' },
  });
  return rows.flatMap(({ sequence, publishedAt, ...row }) =>
    sequence !== null && publishedAt ? [{ ...row, sequence, publishedAt }] : [],
  );
}

/** The answer for a list of releases and `revisions` is the same for ever. Without those, it is today's. */
export async function loadOutcomes(
  db: Db,
  tenantId: string,
  releaseIds: readonly string[],
  revisions: readonly number[] = [],
): Promise<Outcomes> {
  const rows = await db.$queryRaw<{ item_id: string; release_id: string; after: unknown }[]>`
    SELECT DISTINCT ON (item_id) item_id, release_id, coalesce(
      jsonb_path_query_first(earlier, '$[*] ? (@.until_revision > $revision).dish',
        jsonb_build_object('revision', revision)), after) AS after
    FROM unnest(${releaseIds}::uuid[], ${revisions}::int[])
        WITH ORDINALITY AS listed (release_id, revision, position)
      JOIN release_entries USING (release_id)
    WHERE tenant_id = ${tenantId}::uuid
    ORDER BY item_id, position DESC`;
  return new Map(
    rows.map((row) => [
      row.item_id,
      { releaseId: row.release_id, dish: dishOrNone.parse(row.after) },
    ]),
  );
}

/** An edition's dishes, by category and then by name. */
export async function loadDishes(db: Db, tenantId: string, edition: Edition): Promise<Dish[]> {
  const outcomes = await loadOutcomes(db, tenantId, edition.releaseIds, edition.revisions);
  const course = ({ category }: Dish): number => menuCategory.options.indexOf(category);
  return [...outcomes.values()]
    .flatMap((outcome) => outcome.dish ?? [])
    .sort((a, b) => course(a) - course(b) || byName.compare(a.name, b.name));
}

export function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('base64url').slice(0, 27);
}

export function editionId({ releaseId, releaseIds, revisions }: Edition): string {
  const revised = releaseIds.map((id, at) => (revisions[at] ? `${id}/${revisions[at]}` : id));
  return digestOf([releaseId, ...revised].join());
}

/** Every zone in which the chain's menu matters. */
export function zonesOf({ timeZone, zones }: Pick<Chain, 'timeZone' | 'zones'>): string[] {
  return [...new Set([timeZone, ...zones])].sort();
}
