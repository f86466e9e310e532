import { HOUR_MS } from '@doorstep/kernel';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Clock } from '../calendar.js';
import { Database, type Db } from '../database.js';
import { loadAdjustments } from '../locations/location-store.js';
import { lockChain, MenuWrites } from '../menu-writes.js';
import { offersAt } from '../menus/domain/local-menu.js';
import type { Dish } from '../releases/domain/release.js';
import { editionAt, lastChangeOf } from '../releases/domain/timeline.js';
import { editionId, loadDishes, loadTimeline, zonesOf } from '../releases/release-store.js';
import { missingFrom } from './domain/allergens.js';
import { reviseMenus } from './revisions.js';
import type { Correction, OutdatedMenu, OutdatedQuery } from './schemas.js';

const TIMER = 'revise-scheduled-releases';

/** The menus in force whose items have gained an allergen since they were released. */
@Injectable()
export class Allergens {
  constructor(
    private readonly db: Database,
    private readonly menuWrites: MenuWrites,
    private readonly writes: WritePath<Db>,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.every(TIMER, HOUR_MS, (stopping) => this.reviseScheduled(stopping));
  }

  correct(caller: Caller): Promise<Correction> {
    return this.menuWrites.commit(caller, async (change) => ({
      items: await reviseMenus(change, {}),
    }));
  }

  async outdatedMenus({ tenantId }: Caller, query: OutdatedQuery): Promise<Page<OutdatedMenu>> {
    const { db } = this;
    const timeline = await loadTimeline(db, tenantId);
    const now = this.clock.notBefore(lastChangeOf(timeline));
    const items = await db.$queryRaw<{ id: string; allergens: string[] }[]>`
      SELECT id, details -> 'allergens' AS allergens FROM items WHERE tenant_id = ${tenantId}::uuid`;
    const known = new Map(items.map(({ id, allergens }) => [id, allergens]));
    const missing = (dish: Dish): string[] => missingFrom(dish, known.get(dish.id) ?? []);

    const chain = await db.chain.findUnique({ where: { tenantId } });
    const byEdition = new Map<string, Dish[]>();
    const byZone = new Map<string, { releaseId: string | null; dishes: Dish[] }>();
    for (const zone of chain ? zonesOf(chain) : []) {
      const edition = editionAt(timeline, zone, now);
      const dishes =
        byEdition.get(editionId(edition)) ??
        (await loadDishes(db, tenantId, edition)).filter((dish) => missing(dish).length > 0);
      byEdition.set(editionId(edition), dishes);
      if (dishes.length > 0) byZone.set(zone, { releaseId: edition.releaseId, dishes });
    }

    const locations = await db.location.findMany({
      where: { tenantId, id: { gt: query.cursor }, timeZone: { in: [...byZone.keys()] } },
      orderBy: { id: 'asc' },
    });
    const menus: OutdatedMenu[] = [];
    for (const location of locations) {
      if (menus.length > query.limit) break;
      const { releaseId = null, dishes = [] } = byZone.get(location.timeZone) ?? {};
      // Its own exclusions cost a query, so they are read only if it serves one of the dishes.
      if (offersAt(dishes, { ...location, adjustments: [] }, now).length === 0) continue;
      const at = this.clock.notBefore(now, location.changedAt);
      const adjustments = await loadAdjustments(db, location, at);
      const items = offersAt(dishes, { ...location, adjustments }, at).map(({ dish }) => {
        return { item_id: dish.id, name: dish.name, missing_allergens: missing(dish) };
      });
      if (items.length === 0) continue;
      menus.push({
        location_id: location.id,
        location_name: location.name,
        release_id: releaseId,
        items,
      });
    }
    return toPage(menus, query.limit, {
      view: (menu) => menu,
      position: (menu) => menu.location_id,
    });
  }

  /** An edit revises the scheduled releases itself. This is for edits that 0.1.0 took. */
  private async reviseScheduled(stopping: AbortSignal): Promise<void> {
    const waiting = await this.db.chain.findMany({
      where: { announceAt: { not: null } },
      select: { tenantId: true },
    });
    for (const { tenantId } of waiting) {
      if (stopping.aborted) return;
      await this.writes.commit(systemOrigin(TIMER, tenantId), async (change) => {
        await reviseMenus(await lockChain(change, this.clock), { onlyScheduled: true });
      });
    }
  }
}
