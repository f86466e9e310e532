import { pickupsFirst } from '@doorstep/dispatch';
import { newId } from '@doorstep/kernel';
import { runCreated } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { Prisma, Run } from '../generated/client.js';
import { postMessages } from '../messages/message-store.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';

export const MAX_STOPS = 5000;

const select = {
  id: true,
  orderId: true,
  kind: true,
  pickupId: true,
  status: true,
  street: true,
  city: true,
  region: true,
  postalCode: true,
  latitude: true,
  longitude: true,
} as const;

export interface LoadedRun extends Run {
  readonly stops: Pick<DeliveryOrder, keyof typeof select>[];
}

export async function loadRuns(
  db: Db,
  which: Pick<Prisma.RunFindManyArgs, 'where' | 'orderBy' | 'take'>,
): Promise<LoadedRun[]> {
  const runs = await db.run.findMany(which);
  if (runs.length === 0) return [];
  const stops = await db.runStop.findMany({
    where: { runId: { in: runs.map(({ id }) => id) } },
    select: { runId: true, order: { select } },
    orderBy: { position: 'asc' },
  });
  const byRun = Map.groupBy(stops, ({ runId }) => runId);
  return runs.map((run) => ({ ...run, stops: byRun.get(run.id)?.map(({ order }) => order) ?? [] }));
}

/** The orders must be locked, and the driver's. One that was in another run leaves it. */
export async function insertRun(
  change: Change<Db>,
  driverId: string,
  orders: readonly DeliveryOrder[],
): Promise<LoadedRun> {
  const [{ db }, { tenantId }, stops] = [change, change.origin, pickupsFirst(orders)];
  const run = await db.run.create({
    data: { id: newId(), tenantId, driverId, version: 1, createdAt: new Date() },
  });
  const ids = stops.map(({ id }) => id);
  await db.$executeRaw`
    INSERT INTO run_stops (tenant_id, run_id, delivery_order_id, position)
    SELECT ${tenantId}::uuid, ${run.id}::uuid, * FROM unnest(${ids}::uuid[]) WITH ORDINALITY
    ON CONFLICT (delivery_order_id) DO UPDATE SET run_id = excluded.run_id, position = excluded.position`;
  change.emit(
    runCreated.of({ run_id: run.id, driver_id: driverId, version: 1, stops: ids }, run.createdAt),
  );
  const text = `You have a new run of ${ids.length} ${ids.length === 1 ? 'stop' : 'stops'}.`;
  await postMessages(change, [{ driverId, kind: 'run_assigned', text, runId: run.id }]);
  return { ...run, stops };
}

export async function leaveRun({ db, origin }: Change<Db>, deliveryOrderId: string): Promise<void> {
  await db.runStop.deleteMany({ where: { tenantId: origin.tenantId, deliveryOrderId } });
}
