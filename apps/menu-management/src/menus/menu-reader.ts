import { MINUTE_MS } from '@doorstep/kernel';
import { type Caller, mayActFor } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock } from '../calendar.js';
import { Database } from '../database.js';
import {
  loadAdjustments,
  loadLocation,
  noSuchLocation,
  zoneAt,
} from '../locations/location-store.js';
import type { Dish } from '../releases/domain/release.js';
import { editionAt, lastChangeOf, type Timeline } from '../releases/domain/timeline.js';
import { digestOf, editionId, loadDishes, loadTimeline } from '../releases/release-store.js';
import { type Offer, offersAt, type Place } from './domain/local-menu.js';
import { type MenuView, viewOffer } from './schemas.js';
import { VersionProbe, type Versions } from './version-probe.js';

export interface Rendered {
  readonly body: Buffer;
  readonly etag: string;
}

interface NamedPlace extends Place {
  readonly name: string;
  /** The moment that it describes. */
  readonly at: Date;
}

interface ComputedMenu {
  readonly place: NamedPlace;
  readonly editionId: string;
  readonly releaseId: string | null;
  readonly offers: readonly Offer[];
  readonly at: Date;
}

/** Which bytes are a location's menu, while the versions stand and until `untilMs`. */
interface Current {
  readonly versions: Versions;
  readonly place: NamedPlace;
  readonly untilMs: number;
  readonly bodyKey: string;
}

export function rendered(content: string): Rendered {
  const body = Buffer.from(content);
  return { body, etag: `"${digestOf(body)}"` };
}

/** Concurrent misses share one load, and a failed load is not kept. */
function loadOnce<T>(
  cache: LRUCache<string, Promise<T>>,
  key: string,
  load: () => Promise<T>,
): Promise<T> {
  const known = cache.get(key);
  if (known) return known;
  const loading = load();
  cache.set(key, loading);
  loading.catch(() => cache.delete(key));
  return loading;
}

/** The menu in force. Every cache is keyed by a version or by content, so none is ever stale. */
@Injectable()
export class MenuReader {
  private readonly timelines = new LRUCache<string, Promise<Timeline>>({ max: 500 });
  private readonly editions = new LRUCache<string, Promise<Dish[]>>({ max: 100 });
  private readonly current = new LRUCache<string, Current>({ max: 50_000 });
  private readonly bodies = new LRUCache<string, Rendered>({
    maxSize: 128 * 1024 * 1024,
    sizeCalculation: ({ body }) => body.length,
  });

  constructor(
    private readonly db: Database,
    private readonly probe: VersionProbe,
    private readonly clock: Clock,
  ) {}

  async json(caller: Caller, id: string, at: Date | undefined): Promise<Rendered> {
    const versions = await this.versionsOf(caller, id);
    if (at) return this.render(caller, await this.compute(caller, id, versions, { at })).menu;

    const key = `${caller.tenantId}/${id}`;
    const known = this.current.get(key);
    const place = known?.versions.location === versions.location ? known.place : undefined;
    if (place && known?.versions.chain === versions.chain) {
      const menu = this.clock.now().getTime() < known.untilMs && this.bodies.get(known.bodyKey);
      if (menu) return menu;
    }
    const worked = await this.compute(caller, id, versions, { place });
    const { menu, bodyKey } = this.render(caller, worked);
    this.current.set(key, { versions, place: worked.place, untilMs: validUntil(worked), bodyKey });
    return menu;
  }

  async view(
    caller: Caller,
    id: string,
    at: Date | undefined,
  ): Promise<{ locationName: string; menu: MenuView }> {
    const worked = await this.compute(caller, id, await this.versionsOf(caller, id), { at });
    return { locationName: worked.place.name, menu: viewOf(caller, worked) };
  }

  private async versionsOf(caller: Caller, id: string): Promise<Versions> {
    const versions = mayActFor(caller, id) && (await this.probe.versionsOf(caller.tenantId, id));
    if (!versions) throw noSuchLocation(id);
    return versions;
  }

  private async compute(
    caller: Caller,
    id: string,
    versions: Versions,
    given: { at?: Date | undefined; place?: NamedPlace | undefined },
  ): Promise<ComputedMenu> {
    const { tenantId } = caller;
    const timeline = await loadOnce(this.timelines, `${tenantId}/${versions.chain}`, () =>
      loadTimeline(this.db, tenantId),
    );
    const place = given.place ?? (await this.loadPlace(caller, id, given.at));
    const at = given.at ?? this.clock.notBefore(lastChangeOf(timeline), place.at);
    const edition = editionAt(timeline, place.timeZone, at);
    const key = editionId(edition);
    const dishes = await loadOnce(this.editions, key, () => loadDishes(this.db, tenantId, edition));
    const offers = offersAt(dishes, place, at);
    return { place, editionId: key, releaseId: edition.releaseId, offers, at };
  }

  private async loadPlace(
    caller: Caller,
    id: string,
    asked: Date | undefined,
  ): Promise<NamedPlace> {
    const location = await loadLocation(this.db, caller, id);
    const at = asked ?? this.clock.notBefore(location.changedAt);
    const adjustments = await loadAdjustments(this.db, location, at);
    return { id, name: location.name, timeZone: zoneAt(location, at), adjustments, at };
  }

  private render(caller: Caller, worked: ComputedMenu): { menu: Rendered; bodyKey: string } {
    const local = worked.offers.map(
      ({ dish, price, unavailable, soldOutUntil }) =>
        `${dish.id} ${price} ${unavailable ?? ''} ${soldOutUntil?.getTime() ?? ''}`,
    );
    const bodyKey = digestOf(`${worked.editionId} ${caller.currency} ${local.join()}`);
    const menu = this.bodies.get(bodyKey) ?? rendered(JSON.stringify(viewOf(caller, worked)));
    this.bodies.set(bodyKey, menu);
    return { menu, bodyKey };
  }
}

function viewOf({ currency }: Caller, { releaseId, offers }: ComputedMenu): MenuView {
  return { release_id: releaseId, currency, items: offers.map(viewOffer) };
}

/** Days, hours and seasons all turn on a whole minute. Only a sold-out time can fall between. */
function validUntil({ at, place }: ComputedMenu): number {
  const nextMinute = (Math.floor(at.getTime() / MINUTE_MS) + 1) * MINUTE_MS;
  return place.adjustments.reduce(
    (first, { until }) => (until && until > at ? Math.min(first, until.getTime()) : first),
    nextMinute,
  );
}
