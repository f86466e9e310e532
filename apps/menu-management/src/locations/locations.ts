import { Refused } from '@doorstep/kernel';
import { locationCreated, locationUpdated } from '@doorstep/messages';
import type { Caller } from '@doorstep/service';
import { type ImportQuery, readTable } from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { Clock } from '../calendar.js';
import { type ImportReport, reportOf } from '../import-report.js';
import { type MenuChange, MenuWrites } from '../menu-writes.js';
import { announce } from '../restaurants/menu-publisher.js';
import { locationTermsOf } from '../restaurants/to-restaurants.js';
import { earlierZones, keyOf, loadAdjustments, lockLocation } from './location-store.js';
import { Rollout } from './rollout.js';
import type { LocationChanges, LocationView, NewLocation } from './schemas.js';
import { LOCATION_LAYOUT } from './schemas.js';

@Injectable()
export class Locations {
  constructor(
    private readonly writes: MenuWrites,
    private readonly rollout: Rollout,
    private readonly clock: Clock,
  ) {}

  create(caller: Caller, sent: NewLocation): Promise<LocationView> {
    return this.writes.commit(caller, async (change) => {
      if (
        (await change.db.location.count({ where: { tenantId: caller.tenantId, id: sent.id } })) > 0
      ) {
        throw new Refused('location.already_exists', { location_id: sent.id });
      }
      await addLocations(change, [sent]);
      if (!change.chain.zones.includes(sent.time_zone)) await followZones(change);
      return this.rollout.read(caller, sent.id, change.db);
    });
  }

  update(caller: Caller, id: string, changes: LocationChanges): Promise<LocationView> {
    return this.writes.commit(caller, async (change) => {
      await this.changeLocation(change, caller, id, changes);
      if (changes.time_zone !== undefined) await followZones(change);
      return this.rollout.read(caller, id, change.db);
    });
  }

  /** A row updates the location that has its id, and otherwise creates one. */
  async import(
    caller: Caller,
    file: Buffer | undefined,
    query: ImportQuery,
  ): Promise<ImportReport> {
    const table = await readTable(file, LOCATION_LAYOUT, query);
    table.refuseIfAny(table.repeats('id', ({ id }) => id));

    return this.writes.commit(caller, async (change) => {
      const existing = await change.db.location.findMany({ where: { tenantId: caller.tenantId } });
      const known = new Map(existing.map((location) => [location.id, location]));
      const rows: ImportReport['rows'] = [];
      for (const { number: row, value } of table.rows) {
        const { id, name, time_zone } = value;
        const location = known.get(id);
        const isSame = location?.name === name && location.timeZone === time_zone;
        const outcome = isSame ? 'unchanged' : location ? 'updated' : 'created';
        rows.push({ row, id, name, outcome });
        if (outcome !== 'updated' || query.dry_run) continue;
        await this.changeLocation(change, caller, id, { name, time_zone });
      }
      if (!query.dry_run) {
        await addLocations(
          change,
          table.rows.map(({ value }) => value).filter(({ id }) => !known.has(id)),
        );
        await followZones(change);
      }
      return reportOf(table, query.dry_run, rows);
    });
  }

  private async changeLocation(
    { db, emit }: MenuChange,
    caller: Caller,
    id: string,
    changes: LocationChanges,
  ): Promise<void> {
    const location = await lockLocation(db, caller, id);
    const { name = location.name, time_zone: timeZone = location.timeZone } = changes;
    const hasMoved = timeZone !== location.timeZone;
    if (name === location.name && !hasMoved) return;
    const now = this.clock.notBefore(location.changedAt);
    const left = hasMoved ? [{ zone: location.timeZone, until: now.toISOString() }] : [];
    const saved = await db.location.update({
      where: keyOf(location),
      data: {
        name,
        timeZone,
        earlierZones: [...earlierZones.parse(location.earlierZones), ...left],
        version: { increment: 1 },
        changedAt: now,
      },
    });
    emit(locationUpdated.of({ location_id: id, changes }, now));
    if (hasMoved) emit(locationTermsOf(saved, await loadAdjustments(db, saved, now), now));
  }
}

async function addLocations(change: MenuChange, sent: readonly NewLocation[]): Promise<void> {
  const { db, emit, now } = change;
  const { tenantId } = change.chain;
  const data = sent.map(({ id, name, time_zone }) => {
    return { tenantId, id, name, timeZone: time_zone, changedAt: now };
  });
  await db.location.createMany({ data });
  for (const location of data) {
    const { id, name, timeZone } = location;
    emit(locationCreated.of({ location_id: id, name, time_zone: timeZone }, now));
    emit(locationTermsOf(location, [], now));
  }
}

/** Keeps the chain's list of zones true, and sees that each of them has its menu. */
async function followZones(change: MenuChange): Promise<void> {
  const { tenantId } = change.chain;
  const groups = await change.db.location.groupBy({ by: ['timeZone'], where: { tenantId } });
  const zones = groups.map(({ timeZone }) => timeZone);
  const chain = await change.db.chain.update({ where: { tenantId }, data: { zones } });
  await announce({ ...change, chain });
}
