import { isDeepStrictEqual } from 'node:util';
import { dialable, enforce, Refused } from '@doorstep/kernel';
import { locationCreated, locationUpdated } from '@doorstep/messages';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Clock } from '../calendar.js';
import { type MenuChange, MenuWrites } from '../menu-writes.js';
import { announce } from '../restaurants/menu-publisher.js';
import { locationTermsOf } from '../restaurants/to-restaurants.js';
import { addressAfter } from './domain/place.js';
import {
  earlierZones,
  keyOf,
  loadAdjustments,
  lockLocation,
  type Place,
  placeOf,
  storedPlace,
} from './location-store.js';
import { Rollout } from './rollout.js';
import type { LocationChanges, LocationView, NewLocation } from './schemas.js';

@Injectable()
export class Locations {
  constructor(
    private readonly writes: MenuWrites,
    private readonly rollout: Rollout,
    private readonly clock: Clock,
  ) {}

  create(caller: Caller, { id, ...sent }: NewLocation): Promise<LocationView> {
    return this.writes.commit(caller, async (change) => {
      if ((await change.db.location.count({ where: { tenantId: caller.tenantId, id } })) > 0) {
        throw new Refused('location.already_exists', { location_id: id });
      }
      const { name, time_zone } = sent;
      await addLocations(change, new Map([[id, placeAfter({ name, time_zone }, sent, caller)]]));
      if (!change.chain.zones.includes(time_zone)) await followZones(change);
      return this.rollout.read(caller, id, change.db);
    });
  }

  update(caller: Caller, id: string, changes: LocationChanges): Promise<LocationView> {
    return this.writes.commit(caller, async (change) => {
      await this.changeLocation(change, caller, id, changes);
      if (changes.time_zone !== undefined) await followZones(change);
      return this.rollout.read(caller, id, change.db);
    });
  }

  async changeLocation(
    { db, emit }: MenuChange,
    caller: Caller,
    id: string,
    changes: LocationChanges,
  ): Promise<void> {
    const location = await lockLocation(db, caller, id);
    const before = placeOf(location);
    const place = placeAfter(before, changes, caller);
    if (isDeepStrictEqual(before, place)) return;
    const hasMoved = place.time_zone !== location.timeZone;
    const now = this.clock.notBefore(location.changedAt);
    const left = hasMoved ? [{ zone: location.timeZone, until: now.toISOString() }] : [];
    const saved = await db.location.update({
      where: keyOf(location),
      data: {
        ...storedPlace(place),
        earlierZones: [...earlierZones.parse(location.earlierZones), ...left],
        version: { increment: 1 },
        changedAt: now,
      },
    });
    const { name, time_zone } = changes;
    const named = { ...(name && { name }), ...(time_zone && { time_zone }) };
    emit(locationUpdated.of({ location_id: id, changes: named, ...place }, now));
    if (hasMoved) emit(locationTermsOf(saved, await loadAdjustments(db, saved, now), now));
  }
}

export function placeAfter(
  before: Pick<Place, 'name' | 'time_zone'> & Partial<Place>,
  changes: LocationChanges,
  { country }: Caller,
): Place {
  const {
    name = before.name,
    time_zone = before.time_zone,
    phone = before.phone ?? null,
  } = changes;
  const address = enforce(addressAfter(before.address ?? null, changes.address));
  return { name, time_zone, phone, phone_dialable: dialable(phone, country), address };
}

export async function addLocations(
  change: MenuChange,
  places: ReadonlyMap<string, Place>,
): Promise<void> {
  const { db, emit, now } = change;
  const { tenantId } = change.chain;
  await db.location.createMany({
    data: [...places].map(([id, place]) => {
      return { tenantId, id, ...storedPlace(place), changedAt: now };
    }),
  });
  for (const [id, place] of places) {
    emit(locationCreated.of({ location_id: id, ...place }, now));
    emit(locationTermsOf({ tenantId, id, timeZone: place.time_zone }, [], now));
  }
}

/** Keeps the chain's list of zones true, and sees that each of them has its menu. */
export async function followZones(change: MenuChange): Promise<void> {
  const { tenantId } = change.chain;
  const groups = await change.db.location.groupBy({ by: ['timeZone'], where: { tenantId } });
  const zones = groups.map(({ timeZone }) => timeZone);
  const chain = await change.db.chain.update({ where: { tenantId }, data: { zones } });
  await announce({ ...change, chain });
}
