import { pickupsFirst } from '@doorstep/dispatch';
import { enforce, found, Refused } from '@doorstep/kernel';
import { runReordered } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { findActiveDriver } from '../drivers/drivers.js';
import type { Prisma } from '../generated/client.js';
import { postMessages } from '../messages/message-store.js';
import { type DeliveryOrder, isOpen, OPEN_STATUSES } from '../orders/domain/delivery-order.js';
import { assign } from '../orders/domain/assignment.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import { type Planned, StopOrderer } from './stop-orderer.js';
import { insertRun, type LoadedRun, loadRuns } from './run-store.js';
import { type NewRun, type Optimization, type RunQuery, type RunView, viewRun } from './schemas.js';

const MAX_STOPS_TO_ORDER = 1000;
const OPEN: Prisma.RunWhereInput = {
  stops: { some: { order: { status: { in: [...OPEN_STATUSES] } } } },
};

const visibleTo = ({ tenantId, subject }: Caller): Prisma.RunWhereInput => ({
  tenantId,
  driverId: subject ?? undefined,
});

async function findRun(db: Db, caller: Caller, id: string): Promise<LoadedRun> {
  const [run] = await loadRuns(db, { where: { id, ...visibleTo(caller) } });
  return found(run, 'run.not_found');
}

async function lockRun(db: Db, caller: Caller, id: string): Promise<LoadedRun> {
  await db.$executeRaw`
    SELECT FROM runs WHERE id = ${id}::uuid AND tenant_id = ${caller.tenantId}::uuid FOR NO KEY UPDATE`;
  return findRun(db, caller, id);
}

@Injectable()
export class Runs {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly orderer: StopOrderer,
  ) {}

  create(
    caller: Caller,
    { driver_id: driverId, delivery_order_ids: ids }: NewRun,
  ): Promise<RunView> {
    return this.writes.commit(caller, async (change) => {
      await findActiveDriver(change.db, caller.tenantId, driverId);
      const locked = await lockOrders(change.db, [caller.tenantId], ids);
      const byId = new Map(locked.map((order) => [order.id, order]));
      const orders: DeliveryOrder[] = [];
      for (const id of ids) {
        const before = found(byId.get(id), 'run.unknown_stop', { id });
        if (!isOpen(before)) throw new Refused('run.stop_ended', { id, status: before.status });
        const step = enforce(assign(before, driverId, new Date()));
        orders.push((await this.changes.save(change, before, step)).order);
      }
      return viewRun(await insertRun(change, driverId, orders));
    });
  }

  /** The search takes a while and may call out, so it runs before the transaction. */
  async optimize(caller: Caller, id: string, body: Optimization): Promise<RunView> {
    const open = (await findRun(this.db, caller, id)).stops.filter(isOpen);
    if (open.length > MAX_STOPS_TO_ORDER)
      throw new Refused('run.too_long', { limit: MAX_STOPS_TO_ORDER });
    const ends = { start: body.start ?? null, returnToStart: body.return_to_start ?? false };
    const planned = await this.orderer.plan(open, ends);
    return this.writes.commit(caller, async (change) =>
      reorder(change, await lockRun(change.db, caller, id), planned),
    );
  }

  arrange(caller: Caller, id: string, ids: string[]): Promise<RunView> {
    return this.writes.commit(caller, async (change) => {
      const run = await lockRun(change.db, caller, id);
      const [byId, named] = [new Map(run.stops.map((stop) => [stop.id, stop])), new Set(ids)];
      const stops = ids.map((each) => found(byId.get(each), 'run.unknown_stop', { id: each }));
      const left = run.stops.find((stop) => isOpen(stop) && !named.has(stop.id));
      if (left) throw new Refused('run.stop_left_out', { id: left.id });
      const open = stops.filter(isOpen);
      const late = pickupsFirst(open).find((stop, at) => stop !== open[at]);
      if (late) throw new Refused('run.pickup_too_late', { id: late.id });
      return reorder(change, run, {
        ids: open.map((stop) => stop.id),
        metres: null,
        orderedBy: 'dispatcher',
      });
    });
  }

  async read(caller: Caller, id: string): Promise<RunView> {
    return viewRun(await findRun(this.db, caller, id));
  }

  async list(caller: Caller, query: RunQuery): Promise<Page<RunView>> {
    const where = {
      driverId: query.driver_id,
      id: { lt: query.cursor },
      ...(query.status && OPEN),
    };
    const runs = await loadRuns(this.db, {
      where: { ...where, AND: visibleTo(caller) },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(runs, query.limit, { view: viewRun, position: (run) => run.id });
  }

  async openRunsOf({ tenantId }: Caller, driverId: string): Promise<RunView[]> {
    const order = { tenantId, driverId, status: { in: [...OPEN_STATUSES] } };
    const where = { tenantId, driverId, stops: { some: { order } } };
    return (await loadRuns(this.db, { where, orderBy: { id: 'asc' } })).map(viewRun);
  }
}

/** No stop ever joins a run, so those that `ids` leaves out have ended. They stay in front. */
async function reorder(
  change: Change<Db>,
  before: LoadedRun,
  { ids, metres, orderedBy }: Planned | { ids: string[]; metres: null; orderedBy: 'dispatcher' },
): Promise<RunView> {
  const ranks = new Map(ids.map((id, rank) => [id, rank]));
  const stops = before.stops.toSorted((a, b) => (ranks.get(a.id) ?? -1) - (ranks.get(b.id) ?? -1));
  const [{ id: runId, driverId }, order] = [before, stops.map(({ id }) => id)];
  // Locked in id order, as whatever takes a stop away does.
  await change.db.$executeRaw`
    SELECT FROM run_stops WHERE run_id = ${runId}::uuid ORDER BY delivery_order_id FOR UPDATE`;
  await change.db.$executeRaw`
    UPDATE run_stops SET position = rank FROM unnest(${order}::uuid[]) WITH ORDINALITY AS given (id, rank)
    WHERE run_id = ${runId}::uuid AND delivery_order_id = given.id`;
  const run = await change.db.run.update({
    where: { id: runId },
    data: { version: before.version + 1, orderedBy, distanceMetres: metres && Math.round(metres) },
  });
  const payload = { run_id: runId, driver_id: driverId, version: run.version, stops: order };
  change.emit(runReordered.of({ ...payload, rule: orderedBy }, new Date()));
  if (
    change.origin.actor.role !== 'driver' &&
    stops.some((stop, at) => stop !== before.stops[at])
  ) {
    const text = 'The stops of your run are in a new order.';
    await postMessages(change, [{ driverId, kind: 'run_changed', text, runId }]);
  }
  return viewRun({ ...run, stops });
}
