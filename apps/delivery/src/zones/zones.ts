import { distanceMetres, found, MINUTE_MS, Refused } from '@doorstep/kernel';
import { type PayloadOf, zonesChanged } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Restaurant } from '../generated/client.js';
import { positionOf } from '../restaurants/domain/restaurant.js';
import { lockRestaurant, requireRestaurants } from '../restaurants/restaurant-store.js';
import { type Pause, pausesAt, type Zone } from './domain/zones.js';
import { cornersOf, MAX_REACH_METRES } from './geometry.js';
import {
  type NewPause,
  type NewZones,
  pauseList,
  type Resumption,
  zoneList,
  type ZonesView,
} from './schemas.js';

function viewZones({ id, prepMinutes, zones, pauses }: Restaurant): ZonesView {
  return {
    location_id: id,
    prep_minutes: prepMinutes,
    zones: zoneList.parse(zones),
    pauses: pausesAt(pauseList.parse(pauses), new Date()),
  };
}

function requireWithinReach(zones: readonly Zone[], restaurant: Restaurant): void {
  const centre = found(positionOf(restaurant), 'restaurant.not_located', {
    location_id: restaurant.id,
  });
  const far = zones.find(
    ({ polygon }) =>
      polygon &&
      cornersOf(polygon).some((corner) => distanceMetres(corner, centre) > MAX_REACH_METRES),
  );
  if (far)
    throw new Refused('zone.out_of_reach', { zone: far.name, kilometres: MAX_REACH_METRES / 1000 });
}

function requireZone({ zones }: ZonesView, zone: string | null): void {
  if (zone !== null && !zones.some(({ name }) => name === zone))
    throw new Refused('zone.unknown', { zone });
}

@Injectable()
export class Zones {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<ZonesView>> {
    const rows = await this.db.restaurant.findMany({
      where: { tenantId, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewZones, position: (row) => row.id });
  }

  async read(caller: Caller, id: string): Promise<ZonesView> {
    const row = await this.db.restaurant.findFirst({ where: { tenantId: caller.tenantId, id } });
    return viewZones(
      found(mayActFor(caller, id) ? row : null, 'restaurant.not_found', { location_id: id }),
    );
  }

  async set(caller: Caller, id: string, { zones, prep_minutes }: NewZones): Promise<ZonesView> {
    await requireRestaurants(this.db, caller.tenantId, [id], 'located');
    return this.change(
      caller,
      { location_id: id, change: 'set', zone: null },
      ({ pauses }, row) => {
        requireWithinReach(zones, row);
        const standing = pauses.filter(
          ({ zone }) => zone === null || zones.some(({ name }) => name === zone),
        );
        return { zones, pauses: standing, prepMinutes: prep_minutes };
      },
    );
  }

  pause(caller: Caller, id: string, { zone = null, minutes }: NewPause): Promise<ZonesView> {
    const until = minutes ? new Date(Date.now() + minutes * MINUTE_MS).toISOString() : null;
    return this.change(caller, { location_id: id, change: 'paused', zone }, (before) => {
      requireZone(before, zone);
      return { pauses: [...before.pauses.filter((each) => each.zone !== zone), { zone, until }] };
    });
  }

  /** Resuming one zone while all are paused leaves the others paused. */
  resume(caller: Caller, id: string, { zone = null }: Resumption): Promise<ZonesView> {
    return this.change(caller, { location_id: id, change: 'resumed', zone }, (before) => {
      requireZone(before, zone);
      const byZone = before.pauses.flatMap((pause) =>
        pause.zone === null ? before.zones.map(({ name }) => ({ ...pause, zone: name })) : pause,
      );
      return { pauses: byZone.filter((pause) => zone !== null && pause.zone !== zone) };
    });
  }

  private change(
    caller: Caller,
    what: PayloadOf<typeof zonesChanged>,
    rule: (
      before: ZonesView,
      row: Restaurant,
    ) => { pauses: Pause[]; zones?: Zone[]; prepMinutes?: number },
  ): Promise<ZonesView> {
    const [{ tenantId }, id] = [caller, what.location_id];
    return this.writes.commit(caller, async (change) => {
      const own = mayActFor(caller, id) ? await lockRestaurant(change, id, 'change') : null;
      const row = found(own, 'restaurant.not_found', { location_id: id });
      const data = rule(viewZones(row), row);
      change.emit(zonesChanged.of(what, new Date()));
      return viewZones(
        await change.db.restaurant.update({ where: { tenantId_id: { tenantId, id } }, data }),
      );
    });
  }
}
