// Handing a trip to its driver, and taking it back. Locks go driver, orders, trip.
import { enforce, found, plusSeconds, Refused } from '@doorstep/kernel';
import { tripDeclined, tripOffered } from '@doorstep/messages';
import { type Change, type Origin, systemOrigin, WritePath } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { lockDriver } from '../drivers/drivers.js';
import type { DispatchTrip as Trip } from '../generated/client.js';
import { type DeliveryOrder, OPEN_STATUSES } from '../orders/domain/delivery-order.js';
import { assign, unassign } from '../orders/domain/assignment.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import type { Proposal } from '../planning/domain/decisions.js';
import { readPolicy } from '../planning/policy.js';
import { insertRun } from '../runs/run-store.js';
import { findShiftOn } from '../shifts/shift-store.js';
import { draftTrip, moveTrip, tripReference } from './trip-store.js';

const outdated = (cause: string): Refused => new Refused('trip.outdated', { cause });

@Injectable()
export class Offers {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
  ) {}

  /** The planner's own trip. It is refused unless all is as the plan saw it. */
  offer(origin: Origin, proposal: Proposal): Promise<void> {
    return this.writes.commit(origin, async (change) => {
      const [{ db }, { tenantId }] = [change, origin];
      const draft = draftTrip(tenantId, proposal);
      const orders = await lockWaiting(change, draft);
      const { mode, answer_seconds } = await readPolicy(db, tenantId);
      if (mode !== 'automatic') throw outdated('dispatch is no longer automatic');
      if (orders.some((order, at) => order.version !== proposal.orders[at]?.version))
        throw outdated('an order has changed');
      const where = {
        tenantId,
        driverId: draft.driverId,
        id: { notIn: [...proposal.heldOrderIds] },
        status: { in: [...OPEN_STATUSES] },
      };
      if (await db.deliveryOrder.findFirst({ where, select: { id: true } }))
        throw outdated('its driver has other work');

      const answerBy = plusSeconds(draft.createdAt, answer_seconds);
      await this.hand(
        change,
        await db.dispatchTrip.create({ data: { ...draft, status: 'offered', answerBy } }),
        orders,
      );
    });
  }

  /** A dispatcher's choice has no deadline. It may be one that the planner has since replaced. */
  async approve(change: Change<Db>, suggestion: Trip): Promise<void> {
    const orders = await lockWaiting(change, suggestion);
    const trip = await moveTrip(change, suggestion.id, ['suggested', 'superseded'], 'offered');
    await this.hand(
      change,
      found(trip, 'trip.outdated', { cause: 'someone has answered it' }),
      orders,
    );
  }

  /** Its orders that have not left, and that no person has assigned since, wait for another driver. */
  async takeBack(
    change: Change<Db>,
    { id, orderIds }: Trip,
    why: 'declined' | 'ignored',
  ): Promise<void> {
    const locked = await lockOrders(change.db, [change.origin.tenantId], orderIds);
    const held = locked.filter((order) => order.tripId === id && order.status === 'assigned');
    const from: Trip['status'][] =
      why === 'declined' && held.length > 0 ? ['offered', 'accepted'] : ['offered'];
    const trip = await moveTrip(change, id, from, held.length > 0 ? why : 'withdrawn');
    if (!trip || held.length === 0) return;
    for (const order of held)
      await this.changes.save(change, order, unassign(order, trip.changedAt));
    change.emit(
      tripDeclined.of({ ...tripReference(trip), ignored: why === 'ignored' }, trip.changedAt),
    );
  }

  async takeBackIgnored(): Promise<void> {
    const overdue = await this.db.dispatchTrip.findMany({
      where: { status: 'offered', answerBy: { lte: new Date() } },
    });
    for (const trip of overdue) {
      await this.writes.commit(systemOrigin('planner', trip.tenantId), (change) =>
        this.takeBack(change, trip, 'ignored'),
      );
    }
  }

  private async hand(
    change: Change<Db>,
    trip: Trip,
    waiting: readonly DeliveryOrder[],
  ): Promise<void> {
    const orders: DeliveryOrder[] = [];
    for (const before of waiting) {
      const step = enforce(assign(before, trip.driverId, trip.changedAt, trip.id));
      orders.push((await this.changes.save(change, before, step)).order);
    }
    if (orders.length > 1) await insertRun(change, trip.driverId, orders);
    const offer = { reason: trip.reason, answer_by: trip.answerBy?.toISOString() ?? null };
    change.emit(tripOffered.of({ ...tripReference(trip), ...offer }, trip.changedAt));
  }
}

/** The trip's orders in its own order, if all still wait and its driver is on shift. */
async function lockWaiting(
  change: Change<Db>,
  { tenantId, driverId, locationId, orderIds }: Trip,
): Promise<DeliveryOrder[]> {
  await lockDriver(change, driverId);
  const shift = await findShiftOn(change.db, tenantId, driverId);
  if (!shift?.locationIds.includes(locationId)) throw outdated('its driver is off shift');
  const locked = await lockOrders(change.db, [tenantId], orderIds);
  return orderIds.map((id) => {
    const order = locked.find((each) => each.id === id);
    if (order?.status !== 'pending' || order.locationId !== locationId)
      throw outdated('one of its orders no longer waits there');
    return order;
  });
}
