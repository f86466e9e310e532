import { DAY_MS, found, HOUR_MS, Refused } from '@doorstep/kernel';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Prisma, DispatchTrip as Trip } from '../generated/client.js';
import { Offers } from './offers.js';
import type { TripQuery, TripView } from './schemas.js';
import { moveTrip, noteAcceptance } from './trip-store.js';

const KEEP_MS = 30 * DAY_MS;
const SUGGESTIONS: Trip['status'][] = ['suggested', 'superseded', 'dismissed'];

/** A driver sees only what was offered to them. */
function visibleTo({ tenantId, subject }: Caller): Prisma.DispatchTripWhereInput {
  return subject === null
    ? { tenantId }
    : { tenantId, driverId: subject, status: { notIn: SUGGESTIONS } };
}

async function findTrip(db: Db, caller: Caller, id: string): Promise<Trip> {
  return found(
    await db.dispatchTrip.findFirst({ where: { id, ...visibleTo(caller) } }),
    'trip.not_found',
  );
}

async function viewerOf(
  db: Db,
  tenantId: string,
  trips: readonly Trip[],
): Promise<(trip: Trip) => TripView> {
  const where = { tenantId, id: { in: trips.flatMap((trip) => trip.orderIds) } };
  const rows =
    trips.length > 0
      ? await db.deliveryOrder.findMany({
          where,
          select: { id: true, orderId: true, status: true },
        })
      : [];
  const stops = new Map(
    rows.map(({ id, orderId, status }) => [
      id,
      { delivery_order_id: id, order_id: orderId, status },
    ]),
  );
  return (trip) => ({
    id: trip.id,
    status: trip.status,
    driver_id: trip.driverId,
    location_id: trip.locationId,
    stops: trip.orderIds.flatMap((id) => stops.get(id) ?? []),
    reason: trip.reason,
    answer_by: trip.answerBy?.toISOString() ?? null,
    created_at: trip.createdAt.toISOString(),
  });
}

async function readTrip(db: Db, caller: Caller, id: string): Promise<TripView> {
  const trip = await findTrip(db, caller, id);
  return (await viewerOf(db, caller.tenantId, [trip]))(trip);
}

@Injectable()
export class Trips {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly offers: Offers,
    jobs: Jobs,
  ) {
    jobs.prune('forget-trips', (limit) => {
      const before = (ms: number): Prisma.DispatchTripWhereInput => ({
        changedAt: { lt: new Date(Date.now() - ms) },
      });
      return db.dispatchTrip.deleteMany({
        where: { OR: [before(KEEP_MS), { status: 'superseded', ...before(HOUR_MS) }] },
        limit,
      });
    });
  }

  read(caller: Caller, id: string): Promise<TripView> {
    return readTrip(this.db, caller, id);
  }

  async list(caller: Caller, query: TripQuery): Promise<Page<TripView>> {
    const {
      driver_id: driverId,
      location_id: locationId,
      status = { not: 'superseded' as const },
    } = query;
    const rows = await this.db.dispatchTrip.findMany({
      where: { driverId, locationId, status, id: { lt: query.cursor }, AND: visibleTo(caller) },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    const view = await viewerOf(this.db, caller.tenantId, rows);
    return toPage(rows, query.limit, { view, position: (row) => row.id });
  }

  /** Those that these orders belong to, oldest first. */
  async ofOrders(
    { tenantId }: Caller,
    orders: readonly { trip_id: string | null }[],
  ): Promise<TripView[]> {
    const ids = orders.flatMap(({ trip_id }) => trip_id ?? []);
    if (ids.length === 0) return [];
    const rows = await this.db.dispatchTrip.findMany({
      where: { tenantId, id: { in: ids } },
      orderBy: { id: 'asc' },
    });
    return rows.map(await viewerOf(this.db, tenantId, rows));
  }

  /** A dispatcher takes a suggestion. */
  assign(caller: Caller, id: string): Promise<TripView> {
    return this.change(caller, id, ['offered', 'accepted'], (change, trip) =>
      this.offers.approve(change, trip),
    );
  }

  dismiss(caller: Caller, id: string): Promise<TripView> {
    return this.change(caller, id, ['dismissed'], (change) =>
      moveTrip(change, id, ['suggested', 'superseded'], 'dismissed'),
    );
  }

  accept(caller: Caller, id: string): Promise<TripView> {
    return this.change(caller, id, ['accepted'], (change) => noteAcceptance(change, id));
  }

  decline(caller: Caller, id: string): Promise<TripView> {
    return this.change(caller, id, ['declined', 'ignored', 'withdrawn'], (change, trip) =>
      this.offers.takeBack(change, trip, 'declined'),
    );
  }

  /** Does nothing if the trip is in a `wanted` state already, and refuses if it does not get there. */
  private change(
    caller: Caller,
    id: string,
    wanted: readonly Trip['status'][],
    work: (change: Change<Db>, trip: Trip) => Promise<unknown>,
  ): Promise<TripView> {
    return this.writes.commit(caller, async (change) => {
      const trip = await findTrip(change.db, caller, id);
      if (!wanted.includes(trip.status)) await work(change, trip);
      const view = await readTrip(change.db, caller, id);
      if (!wanted.includes(view.status))
        throw new Refused('trip.wrong_status', { status: view.status });
      return view;
    });
  }
}
