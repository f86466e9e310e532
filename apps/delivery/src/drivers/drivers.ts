import { found, handle, Refused, text, timestamp } from '@doorstep/kernel';
import { driverAdded } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Driver } from '../generated/client.js';
import { Database, type Db } from '../store/database.js';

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

@Injectable()
export class Drivers {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  add(caller: Caller, { id, name }: NewDriver): Promise<DriverView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const driver = { tenantId: caller.tenantId, id, name, createdAt: new Date() };
      const { count } = await db.driver.createMany({ data: driver, skipDuplicates: true });
      if (count === 0) throw new Refused('driver.already_exists', { driver_id: id });
      emit(driverAdded.of({ driver_id: id }, driver.createdAt));
      return view(driver);
    });
  }

  async read(caller: Caller, id: string): Promise<DriverView> {
    if (!mayActFor(caller, id)) throw new Refused('driver.not_found', { driver_id: id });
    return view(await findDriver(this.db, caller.tenantId, id));
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<DriverView>> {
    const rows = await this.db.driver.findMany({
      where: { tenantId, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view, position: (driver) => driver.id });
  }
}
