import { enforce, found, instant, MINUTE_MS, newId, Refused } from '@doorstep/kernel';
import { shiftCancelled, shiftScheduled } from '@doorstep/messages';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, mayActFor, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Db } from '../database.js';
import { findActiveDriver, lockDriver } from '../drivers/drivers.js';
import { requireRestaurants } from '../restaurants/restaurant-store.js';
import { followFixes, LONGEST_SHIFT_MS, schedule, statusOf } from './domain/shift.js';
import {
  type NewShift,
  type Positions,
  type ShiftQuery,
  type ShiftView,
  viewShift,
} from './schemas.js';
import { closeShift, findShiftOn, lockShift, shiftReference, withStatus } from './shift-store.js';

const storedFixes = z.array(
  z.object({
    latitude: z.number(),
    longitude: z.number(),
    recordedAt: instant,
    receivedAt: instant,
  }),
);

@Injectable()
export class Shifts {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    jobs: Jobs,
  ) {
    jobs.every('close-shifts', MINUTE_MS, () => this.closeEnded());
  }

  async create(caller: Caller, driverId: string, request: NewShift): Promise<ShiftView> {
    const [{ tenantId }, locationIds] = [caller, request.location_ids];
    await findActiveDriver(this.db, tenantId, driverId);
    await requireRestaurants(this.db, tenantId, locationIds, 'known');
    return this.writes.commit(caller, async (change) => {
      await lockDriver(change, driverId);
      const wanted = { startsAt: request.starts_at ?? new Date(), endsAt: request.ends_at ?? null };
      const since = new Date(wanted.startsAt.getTime() - LONGEST_SHIFT_MS);
      const others = await change.db.shift.findMany({
        where: { tenantId, driverId, startsAt: { gte: since } },
      });
      const period = enforce(schedule(wanted, others));
      const shift = await change.db.shift.create({
        data: { id: newId(), tenantId, driverId, locationIds, ...period },
      });
      change.emit(shiftScheduled.of(shiftReference(shift), new Date()));
      return viewShift(shift);
    });
  }

  end(caller: Caller, id: string): Promise<ShiftView> {
    return this.writes.commit(caller, async (change) => {
      const shift = await lockShift(change, id, caller.subject);
      if (statusOf(shift, new Date()) === 'scheduled') throw new Refused('shift.not_begun');
      return viewShift(await closeShift(change, shift));
    });
  }

  cancel(caller: Caller, id: string): Promise<ShiftView> {
    return this.writes.commit(caller, async (change) => {
      const shift = await lockShift(change, id);
      if (statusOf(shift, new Date()) !== 'scheduled') throw new Refused('shift.begun');
      await change.db.shift.delete({ where: { id } });
      change.emit(shiftCancelled.of(shiftReference(shift), new Date()));
      return viewShift(shift);
    });
  }

  report(caller: Caller, driverId: string, { points }: Positions): Promise<ShiftView> {
    if (!mayActFor(caller, driverId))
      throw new Refused('driver.not_found', { driver_id: driverId });
    return this.writes.commit(caller, async (change) => {
      await lockDriver(change, driverId);
      const shift = found(
        await findShiftOn(change.db, caller.tenantId, driverId),
        'driver.off_shift',
      );
      const receivedAt = new Date();
      const sent = points.map(({ recorded_at, ...place }) => ({
        ...place,
        recordedAt: recorded_at,
        receivedAt,
      }));
      const { kept, position } = followFixes(shift, [...sent, ...storedFixes.parse(shift.fixes)]);
      const fixes = kept.map(({ latitude, longitude, recordedAt, receivedAt: at }) => ({
        latitude,
        longitude,
        recordedAt: recordedAt.toISOString(),
        receivedAt: at.toISOString(),
      }));
      const { latitude = null, longitude = null, recordedAt: seenAt = null } = position ?? {};
      return viewShift(
        await change.db.shift.update({
          where: { id: shift.id },
          data: { fixes, latitude, longitude, seenAt },
        }),
      );
    });
  }

  async read({ tenantId, subject }: Caller, id: string): Promise<ShiftView> {
    const where = { id, tenantId, driverId: subject ?? undefined };
    return viewShift(found(await this.db.shift.findFirst({ where }), 'shift.not_found'));
  }

  async list({ tenantId, subject }: Caller, query: ShiftQuery): Promise<Page<ShiftView>> {
    const rows = await this.db.shift.findMany({
      where: {
        tenantId,
        driverId: query.driver_id,
        locationIds: query.location_id ? { has: query.location_id } : undefined,
        id: { lt: query.cursor },
        AND: [
          { driverId: subject ?? undefined },
          query.status ? withStatus(query.status, new Date()) : {},
        ],
      },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, { view: viewShift, position: (row) => row.id });
  }

  /** The one that is on, or else the next. */
  async currentOf({ tenantId }: Caller, driverId: string): Promise<ShiftView | null> {
    const now = new Date();
    const shift = await this.db.shift.findFirst({
      where: { tenantId, driverId, OR: [withStatus('on', now), withStatus('scheduled', now)] },
      orderBy: { startsAt: 'asc' },
    });
    return shift && viewShift(shift);
  }

  private async closeEnded(): Promise<void> {
    const where = { closed: false, ...withStatus('ended', new Date()) };
    for (const { id, tenantId } of await this.db.shift.findMany({
      where,
      select: { id: true, tenantId: true },
    })) {
      await this.writes.commit(systemOrigin('close-shifts', tenantId), async (change) =>
        closeShift(change, await lockShift(change, id)),
      );
    }
  }
}
