import { found, handle, Refused, text, timestamp } from '@doorstep/kernel';
import { driverAdded } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Driver } from '../generated/client.js';
import { Database, type Db } from '../database.js';

export const newDriver = z.object({ id: handle, name: text(100) });
export type NewDriver = z.output<typeof newDriver>;

export const driverView = z.object({ id: z.string(), name: z.string(), created_at: timestamp });
export type DriverView = z.output<typeof driverView>;

function view({ id, name, createdAt }: Driver): DriverView {
  return { id, name, created_at: createdAt.toISOString() };
}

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
      view(found(await enrol(change, driver), 'driver.already_exists', { driver_id: driver.id })),
    );
  }

  async read(caller: Caller, id: string): Promise<DriverView> {
    if (!mayActFor(caller, id)) throw new Refused('driver.not_found', { driver_id: id });
    return view(await findActiveDriver(this.db, caller.tenantId, id));
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<DriverView>> {
    const rows = await this.db.driver.findMany({
      where: { tenantId, removedAt: null, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view, position: (driver) => driver.id });
  }
}
