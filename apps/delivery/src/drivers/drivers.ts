import { dialable, found, Refused } from '@doorstep/kernel';
import { driverAdded, driverUpdated } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { type Driver, Prisma } from '../generated/client.js';
import { type DriverChanges, type DriverView, type NewDriver, viewDriver } from './schemas.js';

export async function findDriver(db: Db, tenantId: string, id: string): Promise<Driver> {
  const driver = await db.driver.findFirst({ where: { tenantId, id } });
  return found(driver, 'driver.not_found', { driver_id: id });
}

/** A driver who has left the fleet gets no new work, but what they did offline can still come in. */
export async function findActiveDriver(db: Db, tenantId: string, id: string): Promise<Driver> {
  const driver = await findDriver(db, tenantId, id);
  return found(driver.removedAt ? null : driver, 'driver.not_found', { driver_id: id });
}

/** Until the change commits. Take it before any of the driver's orders. */
export async function lockDriver(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
): Promise<void> {
  const count = await db.$executeRaw`
    SELECT FROM drivers WHERE tenant_id = ${tenantId}::uuid AND id = ${id} FOR NO KEY UPDATE`;
  if (count === 0) throw new Refused('driver.not_found', { driver_id: id });
}

function saveDetails(
  { db }: Change<Db>,
  { tenantId, country }: Caller,
  id: string,
  { name, phone, vehicle }: DriverChanges,
): Promise<Driver> {
  const phoneDialable = phone === undefined ? undefined : dialable(phone, country);
  return db.driver.update({
    where: { tenantId_id: { tenantId, id } },
    data: { name, phone, phoneDialable, vehicle: vehicle === null ? Prisma.DbNull : vehicle },
  });
}

/** Adds a driver, or takes one back who had left. False if they are in the fleet already. */
export async function enrol(
  { db, origin: { tenantId }, emit }: Change<Db>,
  { id, name }: NewDriver,
): Promise<boolean> {
  const driver = { tenantId, id, name, createdAt: new Date(), removedAt: null };
  const { count } = await db.driver.createMany({ data: driver, skipDuplicates: true });
  const where = { tenantId, id, removedAt: { not: null } };
  const data = { name, createdAt: driver.createdAt, removedAt: null };
  if (count === 0 && (await db.driver.updateMany({ where, data })).count === 0) return false;
  emit(driverAdded.of({ driver_id: id }, driver.createdAt));
  return true;
}

@Injectable()
export class Drivers {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  add(caller: Caller, driver: NewDriver): Promise<DriverView> {
    return this.writes.commit(caller, async (change) => {
      if (!(await enrol(change, driver)))
        throw new Refused('driver.already_exists', { driver_id: driver.id });
      return viewDriver(await saveDetails(change, caller, driver.id, driver));
    });
  }

  update(caller: Caller, id: string, changes: DriverChanges): Promise<DriverView> {
    return this.writes.commit(caller, async (change) => {
      await findActiveDriver(change.db, caller.tenantId, id);
      const driver = await saveDetails(change, caller, id, changes);
      const changed = Object.keys(changes);
      if (changed.length > 0) change.emit(driverUpdated.of({ driver_id: id, changed }, new Date()));
      return viewDriver(driver);
    });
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
