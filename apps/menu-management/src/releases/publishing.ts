import { enforce, Refused } from '@doorstep/kernel';
import {
  menuReleaseFinalized,
  menuReleasePublished,
  menuReleaseRolledBack,
} from '@doorstep/messages';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { outdateMenus, reviseDishes } from '../allergens/revisions.js';
import { Clock } from '../calendar.js';
import type { Prisma } from '../generated/client.js';
import { loadItems } from '../items/item-store.js';
import { type MenuChange, MenuWrites, todayOf } from '../menu-writes.js';
import { MenuPublisher } from '../restaurants/menu-publisher.js';
import type { Entry, Published } from './domain/release.js';
import { fitsIn, freeze, inStatus, MAX_MENU_ITEMS, mayRollBack } from './domain/release.js';
import { lastChangeOf, scheduleOf, standing, type Timeline } from './domain/timeline.js';
import { loadOutcomes, loadRelease, loadTimeline, zonesOf } from './release-store.js';
import type { ReleaseWithEntries } from './release-store.js';
import { listed, type ReleaseView, viewRelease } from './schemas.js';

interface Step extends MenuChange {
  readonly release: ReleaseWithEntries;
  readonly timeline: Timeline;
}

/** Finalize, publish and roll back. Each is one transaction, and none reads a location. */
@Injectable()
export class Publishing {
  constructor(
    private readonly writes: MenuWrites,
    private readonly publisher: MenuPublisher,
    private readonly clock: Clock,
  ) {}

  finalize(caller: Caller, id: string): Promise<ReleaseView> {
    const { tenantId } = caller;
    return this.take(caller, id, async (step) => {
      const { db, release, now } = step;
      enforce(inStatus(release.status, ['draft'], 'finalized'));
      const actions = new Map(release.entries.map(({ itemId, action }) => [itemId, action]));
      const items = await loadItems(db, { tenantId, entries: { some: { releaseId: id } } });
      const planned = items.map((item) => ({ item, action: actions.get(item.id) ?? 'add' }));
      const today = todayOf(step);
      const priceDate = release.effectiveDate > today ? release.effectiveDate : today;
      const published = await publishedSoFar(step);
      const entries = enforce(freeze(planned, priceDate, published.outcomes));
      check(step, entries, published);

      await db.releaseEntry.deleteMany({ where: { releaseId: id } });
      await db.releaseEntry.createMany({
        data: entries.map(({ before, after, ...entry }) => ({
          ...entry,
          tenantId,
          releaseId: id,
          ...(before && { before: { ...before } }),
          ...(after && { after: { ...after } }),
        })),
      });
      const data = { status: 'finalized', finalizedAt: now } as const;
      step.emit(menuReleaseFinalized.of({ release_id: id, items: listed(entries) }, now));
      return { ...(await db.release.update({ where: { id }, data })), entries };
    });
  }

  async publish(caller: Caller, id: string): Promise<ReleaseView> {
    const view = await this.take(caller, id, async (step) => {
      const { release, chain, now } = step;
      enforce(inStatus(release.status, ['finalized'], 'published'));
      check(step, release.entries, await publishedSoFar(step));
      const schedule = scheduleOf(release, chain.timeZone, now);
      const { name, description, rollout, effectiveDate: effective_date } = release;
      const effective_at = schedule.effectiveAt?.toISOString() ?? null;
      const terms = { name, description, rollout, effective_date, effective_at };
      step.emit(
        menuReleasePublished.of({ release_id: id, ...terms, items: listed(release.entries) }, now),
      );
      return switchOver(step, { ...schedule, status: 'published', sequence: chain.version + 1 });
    });
    this.publisher.reschedule();
    return view;
  }

  rollBack(caller: Caller, id: string, reason: string): Promise<ReleaseView> {
    return this.take(caller, id, (step) => {
      const { release, timeline, chain, now } = step;
      enforce(inStatus(release.status, ['published'], 'rolled back'));
      enforce(mayRollBack(id, timeline, chain.timeZone, now));
      step.emit(menuReleaseRolledBack.of({ release_id: id, reason }, now));
      return switchOver(step, { status: 'rolled_back', rolledBackAt: now, rollbackReason: reason });
    });
  }

  private take(
    caller: Caller,
    id: string,
    work: (step: Step) => Promise<ReleaseWithEntries>,
  ): Promise<ReleaseView> {
    return this.writes.commit(caller, async (change) => {
      const release = await loadRelease(change.db, caller.tenantId, id);
      const timeline = await loadTimeline(change.db, caller.tenantId);
      const now = this.clock.notBefore(lastChangeOf(timeline));
      return viewRelease(await work({ ...change, release, timeline, now }));
    });
  }
}

async function publishedSoFar({ db, chain, timeline }: Step): Promise<Published> {
  const ids = standing(timeline).map(({ id }) => id);
  return { timeline, outcomes: await loadOutcomes(db, chain.tenantId, ids), zones: zonesOf(chain) };
}

function check(
  { release, chain, now }: Step,
  entries: readonly Entry[],
  published: Published,
): void {
  enforce(fitsIn(entries, scheduleOf(release, chain.timeZone, now), published));
  const size = entries.reduce(
    (count, { before, after }) => count + (after ? 1 : 0) - (before ? 1 : 0),
    [...published.outcomes.values()].filter(({ dish }) => dish).length,
  );
  if (size > MAX_MENU_ITEMS) {
    throw new Refused('menu.too_many_items', { whole: 'menu', limit: MAX_MENU_ITEMS });
  }
}

/** Changes the timeline, outdates every replica's cache, and tells the restaurants. */
async function switchOver(
  step: Step,
  data: Prisma.ReleaseUpdateInput,
): Promise<ReleaseWithEntries> {
  const { db, release } = step;
  const { tenantId } = step.chain;
  const saved = await db.release.update({ where: { id: release.id }, data });
  await db.item.updateMany({
    where: { tenantId, id: { in: release.entries.flatMap(({ after }) => after?.id ?? []) } },
    data: { releaseCount: { increment: saved.status === 'published' ? 1 : -1 } },
  });
  // A rollback puts back the dishes of earlier releases, frozen when less may have been known.
  const scope =
    saved.status === 'published'
      ? { releaseId: release.id }
      : { itemIds: release.entries.map(({ itemId }) => itemId) };
  const isRevised = (await reviseDishes(step, scope)) > 0;
  await outdateMenus(step);
  return isRevised ? loadRelease(db, tenantId, release.id) : { ...saved, entries: release.entries };
}
