import { SECOND_MS } from '@doorstep/kernel';
import { menuChanged, restaurantMenuPage, restaurantMenusInForce } from '@doorstep/messages';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { Jobs } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock } from '../calendar.js';
import { Database, type Db } from '../database.js';
import type { MenuChange } from '../menu-writes.js';
import { type Edition, editionAt, lastChangeOf, nextStart } from '../releases/domain/timeline.js';
import { editionId, loadDishes, loadTimeline, zonesOf } from '../releases/release-store.js';
import { pagesOf } from './to-restaurants.js';

const TIMER = 'announce-releases';
/** The timer sleeps until the next release is due, or this long, in case another replica died. */
const SWEEP_MS = 10 * SECOND_MS;

const announcedMenus = z.array(
  z.object({
    menuId: z.string(),
    releaseId: z.string().nullable(),
    slot: z.int(),
    pageCount: z.int(),
    timeZones: z.array(z.string()),
  }),
);
type Announced = z.output<typeof announcedMenus>[number];

/**
 * Brings the restaurants' topic up to the menus in force, and notes when that is next due. There
 * is one menu, except while a release passes through the time zones.
 */
export async function announce(change: MenuChange): Promise<void> {
  const { db, emit, chain } = change;
  const { tenantId, currency } = chain;
  const timeline = await loadTimeline(db, tenantId);
  if (timeline.length === 0) return;
  const before = announcedMenus.parse(chain.announced);
  const now = new Date(Math.max(change.now.getTime(), lastChangeOf(timeline).getTime()));
  const zones = zonesOf(chain);

  const editions = new Map<string, { edition: Edition; timeZones: string[] }>();
  for (const zone of zones) {
    const edition = editionAt(timeline, zone, now);
    const menuId = editionId(edition);
    editions.set(menuId, {
      edition,
      timeZones: [...(editions.get(menuId)?.timeZones ?? []), zone],
    });
  }

  // A menu keeps its slot while it is in force anywhere. A new one takes the lowest that is free.
  const taken = new Set(
    before.filter(({ menuId }) => editions.has(menuId)).map(({ slot }) => slot),
  );
  const menus: Announced[] = [];
  for (const [menuId, { edition, timeZones }] of editions) {
    const kept = before.find((menu) => menu.menuId === menuId);
    if (kept) {
      menus.push({ ...kept, timeZones });
      continue;
    }
    let slot = 0;
    while (taken.has(slot)) slot++;
    taken.add(slot);
    const pages = pagesOf(await loadDishes(db, tenantId, edition));
    pages.forEach((menuItems, at) => {
      emit(
        restaurantMenuPage.of({ chainId: tenantId, slot, page: at + 1, menuId, menuItems }, now),
      );
    });
    menus.push({ menuId, releaseId: edition.releaseId, slot, pageCount: pages.length, timeZones });
  }

  if (JSON.stringify(menus) !== JSON.stringify(before)) {
    emit(restaurantMenusInForce.of({ chainId: tenantId, currency, menus }, now));
    blankUnusedPages({ ...change, now }, before, menus);
    emitMenuChanged({ ...change, now }, before, menus);
  }
  await db.chain.update({
    where: { tenantId },
    data: { announced: menus, announceAt: nextStart(timeline, zones, now) },
  });
}

function blankUnusedPages(change: MenuChange, before: Announced[], menus: Announced[]): void {
  const blank = { chainId: change.chain.tenantId, menuId: null, menuItems: [] };
  for (const { slot, pageCount } of before) {
    const inUse = menus.find((menu) => menu.slot === slot)?.pageCount ?? 0;
    for (let page = inUse + 1; page <= pageCount; page++) {
      change.emit(restaurantMenuPage.of({ ...blank, slot, page }, change.now));
    }
  }
}

function emitMenuChanged(change: MenuChange, before: Announced[], menus: Announced[]): void {
  for (const { menuId, releaseId, timeZones } of menus) {
    const time_zones = timeZones.filter((zone) => {
      const earlier = before.find((menu) => menu.timeZones.includes(zone));
      // A location in a new zone is not a change of menu, but the chain's first menu is.
      return earlier ? earlier.menuId !== menuId : before.length === 0 && releaseId !== null;
    });
    if (time_zones.length === 0) continue;
    const payload = { tenant_id: change.chain.tenantId, release_id: releaseId, time_zones };
    change.emit(menuChanged.of(payload, change.now));
  }
}

/** Announces scheduled releases when their time comes. Reads never wait for it. */
@Injectable()
export class MenuPublisher {
  private readonly timer: Loop;

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.timer = jobs.every(TIMER, SWEEP_MS, () => this.announceNext());
  }

  reschedule(): void {
    this.timer.wake();
  }

  /** Returns the milliseconds until there is more to do. */
  private async announceNext(): Promise<number> {
    const next = await this.db.chain.findFirst({
      where: { announceAt: { not: null } },
      orderBy: { announceAt: 'asc' },
      select: { tenantId: true, announceAt: true },
    });
    if (!next?.announceAt) return SWEEP_MS;
    const waitMs = next.announceAt.getTime() - this.clock.now().getTime();
    if (waitMs > 0) return Math.min(waitMs, SWEEP_MS);
    const { tenantId } = next;
    await this.writes.commit(systemOrigin(TIMER, tenantId), async (change) => {
      // The update takes the chain's lock.
      const chain = await change.db.chain.update({
        where: { tenantId },
        data: { announceAt: null },
      });
      await announce({ ...change, chain, now: this.clock.now() });
    });
    return 0;
  }
}
