import { joinCents, Refused, timestamp } from '@doorstep/kernel';
import { type LocationAddress, locationAddress } from '@doorstep/messages';
import { type Caller, mayActFor } from '@doorstep/service';
import { z } from 'zod';
import type { Db } from '../database.js';
import { type Location, Prisma } from '../generated/client.js';
import type { Adjustment } from '../menus/domain/local-menu.js';

export const earlierZones = z.array(z.object({ zone: z.string(), until: timestamp }));

/** What a location is called and where it is, as the API and the events show it. */
export interface Place {
  readonly name: string;
  readonly time_zone: string;
  readonly phone: string | null;
  readonly phone_dialable: string | null;
  readonly address: LocationAddress | null;
}

export function placeOf({ name, timeZone, phone, phoneDialable, address }: Location): Place {
  return {
    name,
    time_zone: timeZone,
    phone,
    phone_dialable: phoneDialable,
    address: address === null ? null : locationAddress.parse(address),
  };
}

export function storedPlace(
  place: Place,
): Omit<Prisma.LocationCreateManyInput, 'tenantId' | 'id' | 'changedAt'> {
  const { name, time_zone: timeZone, phone, phone_dialable: phoneDialable } = place;
  return { name, timeZone, phone, phoneDialable, address: place.address ?? Prisma.DbNull };
}

export function noSuchLocation(id: string): Refused {
  return new Refused('location.not_found', { location_id: id });
}

/** A location's key reaches no other location. */
export async function loadLocation(db: Db, caller: Caller, id: string): Promise<Location> {
  const where = { tenantId: caller.tenantId, id };
  const location = mayActFor(caller, id) && (await db.location.findFirst({ where }));
  if (!location) throw noSuchLocation(id);
  return location;
}

export async function lockLocation(db: Db, caller: Caller, id: string): Promise<Location> {
  await db.$executeRaw`
    SELECT FROM locations WHERE tenant_id = ${caller.tenantId}::uuid AND id = ${id} FOR UPDATE`;
  return loadLocation(db, caller, id);
}

export function keyOf({ tenantId, id }: Location): {
  tenantId_id: { tenantId: string; id: string };
} {
  return { tenantId_id: { tenantId, id } };
}

export function zoneAt(location: Location, at: Date): string {
  const earlier = earlierZones.parse(location.earlierZones);
  return earlier.find(({ until }) => new Date(until) > at)?.zone ?? location.timeZone;
}

export async function loadAdjustments(db: Db, location: Location, at: Date): Promise<Adjustment[]> {
  const rows = await db.adjustment.findMany({
    where: {
      tenantId: location.tenantId,
      locationId: location.id,
      since: { lte: at },
      OR: [{ until: null }, { until: { gt: at } }],
    },
    orderBy: { id: 'asc' },
  });
  return rows.map(({ priceCents, priceRest, ...row }) => ({
    ...row,
    price: priceCents === null ? null : joinCents(priceCents, priceRest),
  }));
}
