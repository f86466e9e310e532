import { matchesSearch, Refused, wallTime } from '@doorstep/kernel';
import { menuItemRetired } from '@doorstep/messages';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { reviseMenus } from '../allergens/revisions.js';
import { Clock } from '../calendar.js';
import { Database } from '../database.js';
import { Prisma } from '../generated/client.js';
import { type MenuChange, MenuWrites, todayOf } from '../menu-writes.js';
import type { Item, Lifecycle } from './domain/item.js';
import {
  addItems,
  addPrice,
  changeItem,
  draftItem,
  loadItem,
  loadItems,
  requireLocations,
} from './item-store.js';
import {
  type ItemChanges,
  type ItemQuery,
  type ItemView,
  type NewItem,
  type NewPrice,
  viewItem,
} from './schemas.js';

const released = { retiredReason: null, releaseCount: { gt: 0 } };
const IN_LIFECYCLE: Record<Lifecycle, Prisma.ItemWhereInput> = {
  draft: { retiredReason: null, releaseCount: 0 },
  active: { ...released, details: { path: ['season'], equals: Prisma.JsonNull } },
  seasonal: { ...released, details: { path: ['season'], not: Prisma.JsonNull } },
  retired: { retiredReason: { not: null } },
};

@Injectable()
export class Items {
  constructor(
    private readonly db: Database,
    private readonly writes: MenuWrites,
    private readonly clock: Clock,
  ) {}

  create(caller: Caller, sent: NewItem): Promise<ItemView> {
    return this.writes.commit(caller, async (change) => {
      await requireLocations(change, sent.location_ids);
      const item = draftItem(sent, change.now);
      await addItems(change, [item]);
      return viewItem(item, todayOf(change));
    });
  }

  update(caller: Caller, id: string, changes: ItemChanges): Promise<ItemView> {
    return this.edit(caller, id, async (change, item) => {
      await requireLocations(change, changes.location_ids);
      if (Object.keys(changes).length > 0) await changeItem(change, item, changes);
      if (changes.allergens) await reviseMenus(change, { itemIds: [id], onlyScheduled: true });
    });
  }

  setPrice(caller: Caller, id: string, price: NewPrice): Promise<ItemView> {
    return this.edit(caller, id, (change, item) => addPrice(change, item, price));
  }

  retire(caller: Caller, id: string, reason: string): Promise<ItemView> {
    return this.edit(caller, id, async ({ db, emit, now }) => {
      await db.item.update({ where: { id }, data: { retiredReason: reason, updatedAt: now } });
      emit(menuItemRetired.of({ item_id: id, reason }, now));
    });
  }

  async read(caller: Caller, id: string): Promise<ItemView> {
    const item = await loadItem(this.db, caller.tenantId, id);
    return viewItem(item, this.today(caller));
  }

  async list(caller: Caller, query: ItemQuery): Promise<Page<ItemView>> {
    const { limit, cursor, category, lifecycle, search } = query;
    const AND = [
      category ? { details: { path: ['category'], equals: category } } : {},
      lifecycle ? IN_LIFECYCLE[lifecycle] : {},
      search ? { id: { in: await this.idsNamed(caller, search) } } : {},
    ];
    const where = { tenantId: caller.tenantId, id: { gt: cursor }, AND };
    const today = this.today(caller);
    const items = await loadItems(this.db, where, limit + 1);
    return toPage(items, limit, {
      view: (item) => viewItem(item, today),
      position: (item) => item.id,
    });
  }

  private async idsNamed({ tenantId }: Caller, search: string): Promise<string[]> {
    const all = await this.db.$queryRaw<{ id: string; name: string }[]>`
      SELECT id, details ->> 'name' AS name FROM items WHERE tenant_id = ${tenantId}::uuid`;
    return all.filter(({ name }) => matchesSearch(name, search)).map(({ id }) => id);
  }

  private today(caller: Caller): string {
    return wallTime(this.clock.now(), caller.timeZone).date;
  }

  private edit(
    caller: Caller,
    id: string,
    work: (change: MenuChange, item: Item) => Promise<void>,
  ): Promise<ItemView> {
    return this.writes.commit(caller, async (change) => {
      const item = await loadItem(change.db, caller.tenantId, id);
      if (item.retiredReason !== null) {
        throw new Refused('menu.item_retired', { item: item.details.name, item_id: id });
      }
      await work(change, item);
      return viewItem(await loadItem(change.db, caller.tenantId, id), todayOf(change));
    });
  }
}
