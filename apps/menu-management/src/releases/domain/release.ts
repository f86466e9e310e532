// A release is a list of changes to the menu. As a draft it only names items. Finalizing freezes
// each as it is then, beside what it replaces. Publishing puts it on the timeline, and a rollback
// ends it there for good.
import { accept, type Decision, type Facts, formatMoney, refuse } from '@doorstep/kernel';
import type { ItemDetails } from '@doorstep/messages';
import { withAllergens } from '../../allergens/domain/allergens.js';
import { type Item, priceOn } from '../../items/domain/item.js';
import { type Publication, type Schedule, standing, startIn, type Timeline } from './timeline.js';

export const MAX_MENU_ITEMS = 5000;

export type ReleaseStatus = 'draft' | 'finalized' | 'published' | 'rolled_back';
export type Action = 'add' | 'update' | 'remove' | 'price_change';

export type ReleaseRefusal =
  | 'menu.item_retired'
  | 'menu.item_not_on_menu'
  | 'menu.release_wrong_status'
  | 'menu.release_empty'
  | 'menu.release_conflict'
  | 'menu.release_out_of_order'
  | 'menu.release_built_on';
type ReleaseDecision<T = null> = Decision<T, ReleaseRefusal>;

/** An item as a release froze it. It has no cost and no recipe, so no menu can leak them. */
export interface Dish extends ItemDetails {
  readonly id: string;
  readonly price: string;
}

export interface Entry {
  readonly itemId: string;
  readonly action: Action;
  readonly before: Dish | null;
  readonly after: Dish | null;
  /** The published release that had last touched the item when this one was finalized. */
  readonly basedOn: string | null;
}

/** For each item, the last release that touched it and how that left it. */
export type Outcomes = ReadonlyMap<string, { releaseId: string; dish: Dish | null }>;

/** What is published so far, the scheduled releases included. */
export interface Published {
  readonly timeline: Timeline;
  readonly outcomes: Outcomes;
  readonly zones: readonly string[];
}

export function inStatus(
  status: ReleaseStatus,
  needed: ReleaseStatus[],
  action: string,
): ReleaseDecision {
  if (needed.includes(status)) return accept(null);
  return refuse('menu.release_wrong_status', { status, needed: needed.join(' or '), action });
}

export function checkEntry(item: Item, action: Action): ReleaseDecision {
  if (item.retiredReason === null || action === 'remove') return accept(null);
  return refuse('menu.item_retired', { item: item.details.name, item_id: item.id });
}

/** Takes each item's snapshot, with the price that it has on `priceDate`. */
export function freeze(
  planned: readonly { item: Item; action: Action }[],
  priceDate: string,
  outcomes: Outcomes,
): ReleaseDecision<Entry[]> {
  if (planned.length === 0) return refuse('menu.release_empty');
  const entries: Entry[] = [];
  for (const { item, action } of planned) {
    const admitted = checkEntry(item, action);
    if (!admitted.accepted) return admitted;
    const { releaseId: basedOn = null, dish: before = null } = outcomes.get(item.id) ?? {};
    if (!before && action !== 'add') {
      return refuse('menu.item_not_on_menu', { item: item.details.name, item_id: item.id, action });
    }
    const details =
      action === 'price_change' && before
        ? withAllergens(before, item.details.allergens)
        : item.details;
    const price = formatMoney(priceOn(item, priceDate).price);
    const after = action === 'remove' ? null : { ...details, id: item.id, price };
    entries.push({ itemId: item.id, action, before, after, basedOn });
  }
  return accept(entries);
}

const naming = ({ id, name }: Publication): Facts => ({ release: name, release_id: id });

/**
 * Releases that touch different items combine in any order. One that shares an item with another
 * must have been reviewed against it, and must take effect after it everywhere.
 */
export function fitsIn(
  entries: readonly Entry[],
  schedule: Schedule,
  published: Published,
): ReleaseDecision {
  const { timeline, outcomes, zones } = published;
  const byId = new Map(timeline.map((release) => [release.id, release]));
  for (const { itemId, before, after, basedOn } of entries) {
    const item = { item: (after ?? before)?.name ?? itemId, item_id: itemId };
    const reviewed = byId.get(basedOn ?? '');
    const latest = byId.get(outcomes.get(itemId)?.releaseId ?? '');
    if (reviewed?.rolledBackAt) {
      const cause = 'the rollback of';
      return refuse('menu.release_conflict', { ...item, ...naming(reviewed), cause });
    }
    if (!latest) continue;
    if (latest !== reviewed) {
      return refuse('menu.release_conflict', { ...item, ...naming(latest), cause: 'the release' });
    }
    if (zones.some((zone) => startIn(schedule, zone) < startIn(latest, zone))) {
      const facts = { ...item, ...naming(latest), effective_date: latest.effectiveDate };
      return refuse('menu.release_out_of_order', facts);
    }
  }
  return accept(null);
}

/**
 * A release builds on one that takes effect before it, if it was published on top of that one or
 * has since come into force on top of it. So an urgent fix can be taken back while next month's
 * menu waits, and the other way round.
 */
export function mayRollBack(
  id: string,
  timeline: Timeline,
  homeZone: string,
  now: Date,
): ReleaseDecision {
  const inOrder = standing(timeline).sort((a, b) => startIn(a, homeZone) - startIn(b, homeZone));
  const [own, ...after] = inOrder.slice(inOrder.findIndex((release) => release.id === id));
  const later = after.findLast(
    (other) => other.sequence > (own?.sequence ?? 0) || startIn(other, homeZone) <= now.getTime(),
  );
  return later ? refuse('menu.release_built_on', naming(later)) : accept(null);
}
