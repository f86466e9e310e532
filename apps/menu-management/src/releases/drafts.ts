import { enforce, found, newId, Refused } from '@doorstep/kernel';
import {
  menuReleaseCreated,
  menuReleaseDiscarded,
  menuReleaseItemsAdded,
  menuReleaseItemWithdrawn,
  menuReleaseUpdated,
} from '@doorstep/messages';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { loadItems } from '../items/item-store.js';
import { type MenuChange, MenuWrites } from '../menu-writes.js';
import { checkEntry, inStatus, MAX_MENU_ITEMS } from './domain/release.js';
import { loadRelease } from './release-store.js';
import type { NewEntry, NewRelease, ReleaseChanges, ReleaseQuery } from './schemas.js';
import {
  listed,
  type ReleaseSummary,
  type ReleaseView,
  summarise,
  viewRelease,
} from './schemas.js';

/** Releases up to their review. */
@Injectable()
export class Drafts {
  constructor(
    private readonly db: Database,
    private readonly writes: MenuWrites,
  ) {}

  create(caller: Caller, { copy_of, ...terms }: NewRelease): Promise<ReleaseView> {
    const { tenantId } = caller;
    return this.writes.commit(caller, async (change) => {
      const { db, emit, now } = change;
      const items = copy_of ? listed((await loadRelease(db, tenantId, copy_of)).entries) : [];
      const { effective_date: effectiveDate, ...named } = terms;
      const id = newId();
      await db.release.create({
        data: { ...named, id, tenantId, effectiveDate, status: 'draft', createdAt: now },
      });
      await putEntries(change, id, items);
      emit(menuReleaseCreated.of({ release_id: id, ...terms, items }, now));
      return viewRelease(await loadRelease(db, tenantId, id));
    });
  }

  update(caller: Caller, id: string, changes: ReleaseChanges): Promise<ReleaseView> {
    return this.edit(caller, id, async ({ db, emit, now }) => {
      if (Object.keys(changes).length === 0) return;
      const { effective_date: effectiveDate, ...named } = changes;
      await db.release.update({ where: { id }, data: { ...named, effectiveDate } });
      emit(menuReleaseUpdated.of({ release_id: id, changes }, now));
    });
  }

  /** An item that is in the draft already takes the new action. */
  addItems(caller: Caller, id: string, items: NewEntry[]): Promise<ReleaseView> {
    return this.edit(caller, id, async (change) => {
      const ids = items.map(({ item_id }) => item_id);
      const known = await loadItems(change.db, { tenantId: caller.tenantId, id: { in: ids } });
      const byId = new Map(known.map((item) => [item.id, item]));
      for (const { item_id, action } of items) {
        enforce(checkEntry(found(byId.get(item_id), 'menu.item_not_found', { item_id }), action));
      }
      await change.db.releaseEntry.deleteMany({ where: { releaseId: id, itemId: { in: ids } } });
      await putEntries(change, id, items);
      if ((await change.db.releaseEntry.count({ where: { releaseId: id } })) > MAX_MENU_ITEMS) {
        throw new Refused('menu.too_many_items', { whole: 'release', limit: MAX_MENU_ITEMS });
      }
      change.emit(menuReleaseItemsAdded.of({ release_id: id, items }, change.now));
    });
  }

  withdrawItem(caller: Caller, id: string, itemId: string): Promise<ReleaseView> {
    return this.edit(caller, id, async ({ db, emit, now }) => {
      const { count } = await db.releaseEntry.deleteMany({ where: { releaseId: id, itemId } });
      if (count > 0) emit(menuReleaseItemWithdrawn.of({ release_id: id, item_id: itemId }, now));
    });
  }

  discard(caller: Caller, id: string): Promise<void> {
    return this.writes.commit(caller, async ({ db, emit, now }) => {
      const { status } = await loadRelease(db, caller.tenantId, id);
      enforce(inStatus(status, ['draft', 'finalized'], 'deleted'));
      await db.release.delete({ where: { id } });
      emit(menuReleaseDiscarded.of({ release_id: id }, now));
    });
  }

  async read({ tenantId }: Caller, id: string): Promise<ReleaseView> {
    return viewRelease(await loadRelease(this.db, tenantId, id));
  }

  async list({ tenantId }: Caller, query: ReleaseQuery): Promise<Page<ReleaseSummary>> {
    const rows = await this.db.release.findMany({
      where: { tenantId, status: query.status, id: { lt: query.cursor } },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, { view: summarise, position: (release) => release.id });
  }

  private edit(
    caller: Caller,
    id: string,
    work: (change: MenuChange) => Promise<void>,
  ): Promise<ReleaseView> {
    const { tenantId } = caller;
    return this.writes.commit(caller, async (change) => {
      const release = await change.db.release.findFirst({ where: { tenantId, id } });
      enforce(inStatus(found(release, 'menu.release_not_found').status, ['draft'], 'changed'));
      await work(change);
      return viewRelease(await loadRelease(change.db, tenantId, id));
    });
  }
}

async function putEntries(change: MenuChange, releaseId: string, items: NewEntry[]): Promise<void> {
  const { tenantId } = change.chain;
  await change.db.releaseEntry.createMany({
    data: items.map(({ item_id, action }) => ({ tenantId, releaseId, itemId: item_id, action })),
  });
}
