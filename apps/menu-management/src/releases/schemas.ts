import { isDeepStrictEqual } from 'node:util';
import { emptiable, freeText, moneyText, text, timestamp } from '@doorstep/kernel';
import { itemDetails, releaseAction, releaseRollout } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { calendarDate } from '../calendar.js';
import type { Release } from '../generated/client.js';
import { type Entry, MAX_MENU_ITEMS } from './domain/release.js';

export const dish = z.object({ id: z.guid(), ...itemDetails.shape, price: moneyText });
export const ownId = z.guid().toLowerCase();

const terms = z.object({
  name: text(200),
  description: freeText(1000),
  effective_date: calendarDate,
  rollout: releaseRollout,
});

export const newRelease = terms.extend({
  description: terms.shape.description.default(''),
  rollout: releaseRollout.default('simultaneous'),
  copy_of: ownId.optional().describe('Start with the items and actions of this release'),
});
export type NewRelease = z.output<typeof newRelease>;

export const releaseChanges = terms
  .extend({ description: emptiable(terms.shape.description, '') })
  .partial();
export type ReleaseChanges = z.output<typeof releaseChanges>;

export const newEntry = z.object({ item_id: ownId, action: releaseAction });
export type NewEntry = z.output<typeof newEntry>;

export const newEntries = z.object({
  items: z
    .array(newEntry)
    .min(1)
    .max(MAX_MENU_ITEMS)
    .refine(
      (items) => new Set(items.map(({ item_id }) => item_id)).size === items.length,
      'must not name an item twice',
    ),
});
export type NewEntries = z.output<typeof newEntries>;

const status = z.enum(['draft', 'finalized', 'published', 'rolled_back']);

export const releaseQuery = pageQuery(z.guid()).extend({ status: status.optional() });
export type ReleaseQuery = z.output<typeof releaseQuery>;

export const releaseSummary = z.object({
  id: z.guid(),
  ...terms.shape,
  status,
  created_at: timestamp,
  finalized_at: timestamp.nullable(),
  published_at: timestamp.nullable(),
  effective_at: timestamp.nullable().describe('When a published, simultaneous release switches'),
  rolled_back_at: timestamp.nullable(),
  rollback_reason: z.string().nullable(),
});
export type ReleaseSummary = z.output<typeof releaseSummary>;

const difference = z.object({
  added: z.array(dish),
  removed: z.array(dish),
  changed: z.array(z.object({ fields: z.array(z.string()), before: dish, after: dish })),
  unchanged: z.array(dish).describe('In the release, but no different from the menu'),
});

export const releaseView = releaseSummary.extend({
  items: z.array(newEntry),
  difference: difference.nullable().describe('From the menu that it replaces. Null for a draft.'),
});
export type ReleaseView = z.output<typeof releaseView>;

export function summarise(release: Release): ReleaseSummary {
  return {
    id: release.id,
    name: release.name,
    description: release.description,
    effective_date: release.effectiveDate,
    rollout: release.rollout,
    status: release.status,
    created_at: release.createdAt.toISOString(),
    finalized_at: release.finalizedAt?.toISOString() ?? null,
    published_at: release.publishedAt?.toISOString() ?? null,
    effective_at: release.effectiveAt?.toISOString() ?? null,
    rolled_back_at: release.rolledBackAt?.toISOString() ?? null,
    rollback_reason: release.rollbackReason,
  };
}

function differenceOf(entries: readonly Entry[]): z.output<typeof difference> {
  const found: z.output<typeof difference> = { added: [], removed: [], changed: [], unchanged: [] };
  for (const { before, after } of entries) {
    if (before && after) {
      const fields = dish
        .keyof()
        .options.filter((key) => !isDeepStrictEqual(before[key], after[key]));
      if (fields.length > 0) found.changed.push({ fields, before, after });
      else found.unchanged.push(after);
    } else if (after) found.added.push(after);
    else if (before) found.removed.push(before);
  }
  return found;
}

export function listed(entries: readonly Pick<Entry, 'itemId' | 'action'>[]): NewEntry[] {
  return entries.map(({ itemId, action }) => ({ item_id: itemId, action }));
}

export function viewRelease(release: Release & { entries: readonly Entry[] }): ReleaseView {
  return {
    ...summarise(release),
    items: listed(release.entries),
    difference: release.status === 'draft' ? null : differenceOf(release.entries),
  };
}
