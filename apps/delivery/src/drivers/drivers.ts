import { found, Refused } from '@doorstep/kernel';
import { driverAdded } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Driver } from '../generated/client.js';
import { type DriverView, type NewDriver, viewDriver } from './schemas.js';

export async function findDriver(db: Db, tenantId: string, id: string): Promise<Driver> {
  const driver = await db.driver.findFirst({ where: { tenantId, id } });
  return found(driver, 'driver.not_found', { driver_id: id });
}

/** A driver who has left the fleet gets no new work, but what they did offline can still come in. */
export async function findActiveDriver(db: Db, tenantId: string, id: string): Promise<Driver> {
  const driver = await findDriver(db, tenantId, id);
  return found(driver.removedAt ? null : driver, 'driver.not_found', { driver_id: id });
}

/** Adds a driver, or takes one back who had left. Null if they are in the fleet already. */
export async function enrol(
  { db, origin: { tenantId }, emit }: Change<Db>,
  { id, name }: NewDriver,
): Promise<Driver | null> {
  const driver = { tenantId, id, name, createdAt: new Date(), removedAt: null };
  const { count } = await db.driver.createMany({ data: driver, skipDuplicates: true });
  const where = { tenantId, id, removedAt: { not: null } };
  const data = { name, createdAt: driver.createdAt, removedAt: null };
  if (count === 0 && (await db.driver.updateMany({ where, data })).count === 0) return null;
  emit(driverAdded.of({ driver_id: id }, driver.createdAt));
  return driver;
}

@Injectable()
export class Drivers {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  add(caller: Caller, driver: NewDriver): Promise<DriverView> {
    return this.writes.commit(caller, async (change) =>
      viewDriver(
        found(await enrol(change, driver), 'driver.already_exists', { driver_id: driver.id }),
      ),
    );
  }

  async read(caller: Caller, id: string): Promise<DriverView> {
    if (!mayActFor(caller, id)) throw new Refused('driver.not_found', { driver_id: id });
    return viewDriver(await findActiveDriver(this.db, caller.tenantId, id));
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<DriverView>> {
    const rows = await this.db.driver.findMany({
      where: { tenantId, removedAt: null, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewDriver, position: (driver) => driver.id });
  }
}
