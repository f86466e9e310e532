// The one change that a frozen dish can undergo: it gains the allergens that its item is known to
// have. Its release counts this as a revision and keeps the earlier dish, so past menus stand.
import { menuAllergensAdded } from '@doorstep/messages';
import { z } from 'zod';
import type { MenuChange } from '../menu-writes.js';
import {
  editionAt,
  lastChangeOf,
  standing,
  startIn,
  type Timeline,
} from '../releases/domain/timeline.js';
import { loadOutcomes, loadTimeline, zonesOf } from '../releases/release-store.js';
import { dish } from '../releases/schemas.js';
import { announce } from '../restaurants/menu-publisher.js';
import { missingFrom, withAllergens } from './domain/allergens.js';

const lackingEntry = z.object({ release_id: z.string(), after: dish, known: z.array(z.string()) });
type LackingEntry = z.output<typeof lackingEntry>;

/** Which dishes to revise. They are always ones that are on a menu, or are still to come. */
export interface Scope {
  readonly itemIds?: readonly string[];
  readonly releaseId?: string;
  /** Leaves alone a release that has taken effect everywhere. */
  readonly onlyScheduled?: boolean;
}

/** Returns how many items gained an allergen. The caller then outdates caches, and announces. */
export async function reviseDishes(change: MenuChange, scope: Scope): Promise<number> {
  const { db, chain, emit } = change;
  const timeline = await loadTimeline(db, chain.tenantId);
  const now = new Date(Math.max(change.now.getTime(), lastChangeOf(timeline).getTime()));
  const entries = await entriesToRevise({ ...change, now }, timeline, scope);
  if (entries.length === 0) return 0;

  const revised = entries.map(({ release_id, after, known }) => {
    return { release_id, item_id: after.id, dish: withAllergens(after, known) };
  });
  await db.$executeRaw`
    WITH revised AS (
      UPDATE releases SET revised_at = revised_at || ${now}::timestamptz
      WHERE id = ANY (${[...new Set(entries.map((entry) => entry.release_id))]}::uuid[])
      RETURNING id, cardinality(revised_at) AS revision)
    UPDATE release_entries AS entry SET after = sent.dish,
      earlier = earlier || jsonb_build_object('until_revision', revision, 'dish', after)
    FROM jsonb_to_recordset(${JSON.stringify(revised)}::jsonb)
        AS sent (release_id uuid, item_id uuid, dish jsonb)
      JOIN revised ON id = sent.release_id
    WHERE entry.release_id = sent.release_id AND entry.item_id = sent.item_id`;
  for (const { release_id, after, known } of entries) {
    const allergens = missingFrom(after, known);
    emit(menuAllergensAdded.of({ item_id: after.id, release_id, allergens }, now));
  }
  return new Set(entries.map(({ after }) => after.id)).size;
}

/** `reviseDishes`, for a change that does not otherwise touch the menus. */
export async function reviseMenus(change: MenuChange, scope: Scope): Promise<number> {
  const count = await reviseDishes(change, scope);
  if (count > 0) await outdateMenus(change);
  return count;
}

/** Outdates every replica's cache, and tells the restaurants. */
export async function outdateMenus(change: MenuChange): Promise<void> {
  const { tenantId } = change.chain;
  await change.db.chain.update({ where: { tenantId }, data: { version: { increment: 1 } } });
  await announce(change);
}

async function entriesToRevise(
  { db, chain, now }: MenuChange,
  timeline: Timeline,
  { itemIds, releaseId, onlyScheduled }: Scope,
): Promise<LackingEntry[]> {
  const zones = zonesOf(chain);
  const releases = standing(timeline).filter(({ id }) => id === (releaseId ?? id));
  const scheduled = releases.filter((it) =>
    zones.some((zone) => startIn(it, zone) > now.getTime()),
  );
  const ids = (onlyScheduled ? scheduled : releases).map(({ id }) => id);
  if (ids.length === 0) return [];
  const lacking = z.array(lackingEntry).parse(
    await db.$queryRaw`
      SELECT release_id, after, details -> 'allergens' AS known
      FROM release_entries JOIN items ON id = item_id
      WHERE release_id = ANY (${ids}::uuid[]) AND NOT after -> 'allergens' @> (details -> 'allergens')
        AND (${itemIds === undefined} OR item_id = ANY (${itemIds ?? []}::uuid[]))`,
  );
  if (onlyScheduled || lacking.length === 0) return lacking;

  const editions = new Map(
    zones.map((zone) => editionAt(timeline, zone, now).releaseIds).map((it) => [it.join(), it]),
  );
  const inForce = new Set<string>();
  for (const releaseIds of editions.values()) {
    for (const [itemId, outcome] of await loadOutcomes(db, chain.tenantId, releaseIds)) {
      inForce.add(`${outcome.releaseId} ${itemId}`);
    }
  }
  return lacking.filter(
    ({ release_id, after }) =>
      inForce.has(`${release_id} ${after.id}`) || scheduled.some(({ id }) => id === release_id),
  );
}
