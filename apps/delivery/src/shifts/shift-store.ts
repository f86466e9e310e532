import { found } from '@doorstep/kernel';
import { type PayloadOf, shiftEnded } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { lockDriver } from '../drivers/drivers.js';
import type { Prisma, Shift } from '../generated/client.js';
import { endOf, LONGEST_SHIFT_MS, type statusOf } from './domain/shift.js';
import { viewShift } from './schemas.js';

/** `statusOf`, as a query. */
export function withStatus(status: ReturnType<typeof statusOf>, now: Date): Prisma.ShiftWhereInput {
  const aDayAgo = new Date(now.getTime() - LONGEST_SHIFT_MS);
  if (status === 'scheduled') return { closed: false, startsAt: { gt: now } };
  if (status === 'ended') return { OR: [{ endsAt: { lte: now } }, { startsAt: { lte: aDayAgo } }] };
  return {
    closed: false,
    startsAt: { gt: aDayAgo, lte: now },
    OR: [{ endsAt: null }, { endsAt: { gt: now } }],
  };
}

export function findShiftOn(db: Db, tenantId: string, driverId: string): Promise<Shift | null> {
  return db.shift.findFirst({ where: { tenantId, driverId, ...withStatus('on', new Date()) } });
}

/** The driver's row guards all of their shifts. */
export async function lockShift(
  change: Change<Db>,
  id: string,
  driverId?: string | null,
): Promise<Shift> {
  const where = { id, tenantId: change.origin.tenantId, driverId: driverId ?? undefined };
  await lockDriver(
    change,
    found(await change.db.shift.findFirst({ where }), 'shift.not_found').driverId,
  );
  return found(await change.db.shift.findFirst({ where }), 'shift.not_found');
}

export function shiftReference(shift: Shift): PayloadOf<typeof shiftEnded> {
  const { id, driver_id, location_ids, starts_at, ends_at } = viewShift(shift);
  return { shift_id: id, driver_id, location_ids, starts_at, ends_at };
}

/** Ends it by now, and forgets where its driver was. Its driver must be locked. */
export async function closeShift({ db, emit }: Change<Db>, shift: Shift): Promise<Shift> {
  if (shift.closed) return shift;
  const endsAt = new Date(Math.min(Date.now(), endOf(shift).getTime()));
  const closed = await db.shift.update({
    where: { id: shift.id },
    data: { closed: true, endsAt, latitude: null, longitude: null, seenAt: null, fixes: [] },
  });
  emit(shiftEnded.of(shiftReference(closed), endsAt));
  return closed;
}
