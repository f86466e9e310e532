import { inCurrency, Refused } from '@doorstep/kernel';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { orderForScan } from '../door/scanned-orders.js';
import { Drivers, lockDriver } from '../drivers/drivers.js';
import { Messages } from '../messages/messages.js';
import { hasDriven, unchanged } from '../orders/domain/delivery-order.js';
import type { NewOrder } from '../orders/domain/details.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import { Orders } from '../orders/orders.js';
import { Runs } from '../runs/runs.js';
import { Shifts } from '../shifts/shifts.js';
import { Trips } from '../trips/trips.js';
import type { Operation, Queued } from './domain/queue.js';
import {
  type Download,
  readOperation,
  type Result,
  type Upload,
  type Uploaded,
} from './schemas.js';

@Injectable()
export class Sync {
  constructor(
    private readonly drivers: Drivers,
    private readonly orders: Orders,
    private readonly runs: Runs,
    private readonly shifts: Shifts,
    private readonly trips: Trips,
    private readonly messages: Messages,
    private readonly changes: OrderChanges,
    private readonly writes: WritePath<Db>,
  ) {}

  async download(caller: Caller, driverId: string): Promise<Download> {
    const driver = await this.drivers.read(caller, driverId);
    const orders = await this.orders.openWorkOf(caller, driverId);
    return {
      server_time: new Date().toISOString(),
      currency: caller.currency,
      driver,
      shift: await this.shifts.currentOf(caller, driverId),
      delivery_orders: orders,
      trips: await this.trips.ofOrders(caller, orders),
      runs: await this.runs.openRunsOf(caller, driverId),
      cancelled_orders: await this.orders.cancelledWorkOf(caller, driverId),
      messages: await this.messages.waitingForDriver(caller, driverId),
    };
  }

  upload(caller: Caller, driverId: string, { operations }: Upload): Promise<Uploaded> {
    if (!mayActFor(caller, driverId))
      throw new Refused('driver.not_found', { driver_id: driverId });
    const now = new Date();
    const read = inCurrency(caller.currency, () =>
      operations.map((sent) => readOperation(sent, driverId, now)),
    );
    return this.writes.commit(caller, async (change) => {
      const { kept, fresh } = await this.take(
        change,
        driverId,
        read.filter((each) => 'command' in each),
      );
      const results = read.map((each): Result => {
        if (!('command' in each)) return each;
        return resultOf(each, kept.get(each.operation.id), fresh.has(each));
      });
      return { results };
    });
  }

  /** Returns what now stands under each id, and which of the operations were new. */
  private async take(
    change: Change<Db>,
    driverId: string,
    sent: readonly Queued[],
  ): Promise<{ kept: Map<string, Operation>; fresh: Set<Queued> }> {
    const [{ db }, { tenantId }] = [change, change.origin];
    // One upload of a driver at a time, or two could both take an id for new.
    await lockDriver(change, driverId);
    const named = sent.filter(({ command }) => !command.scanned);
    const locked = await lockOrders(
      db,
      [tenantId],
      named.map(({ operation }) => operation.deliveryOrderId),
    );
    const orders = locked.filter((order) => hasDriven(order, driverId));
    const ids = sent.map(({ operation }) => operation.id);
    const before = await db.operation.findMany({ where: { tenantId, driverId, id: { in: ids } } });
    const kept = new Map<string, Operation>(before.map((operation) => [operation.id, operation]));

    const fresh = new Set<Queued>();
    for (const order of orders) {
      const queue = named.filter(({ operation }) => {
        if (operation.deliveryOrderId !== order.id || kept.has(operation.id)) return false;
        kept.set(operation.id, operation);
        return true;
      });
      if (queue.length === 0) continue;
      const { operations } = await this.changes.save(change, order, unchanged(order), queue);
      for (const queued of queue) fresh.add(queued);
      for (const each of operations) if (each.driverId === driverId) kept.set(each.id, each);
    }
    for (const queued of sent) {
      const { scanned: details } = queued.command;
      if (!details || kept.has(queued.operation.id)) continue;
      kept.set(queued.operation.id, await this.takeScan(change, queued, details));
      fresh.add(queued);
    }
    return { kept, fresh };
  }

  private async takeScan(
    change: Change<Db>,
    { operation: sent, command }: Queued,
    details: NewOrder,
  ): Promise<Operation> {
    const order = await orderForScan(change, this.changes, { driverId: sent.driverId, details });
    if (!order.accepted) return { ...sent, outcome: 'refused', code: order.refusal.code };
    const operation = { ...sent, deliveryOrderId: order.value.id };
    const saved = await this.changes.save(change, order.value, unchanged(order.value), [
      { operation, command },
    ]);
    return (
      saved.operations.find(({ id, driverId }) => id === sent.id && driverId === sent.driverId) ??
      operation
    );
  }
}

function resultOf(
  { operation: sent, command }: Queued,
  kept: Operation | undefined,
  isFresh: boolean,
): Result {
  const { id } = sent;
  if (!kept) return { id, outcome: 'refused', code: 'delivery.not_found' };
  if (
    kept.type !== sent.type ||
    (!command.scanned && kept.deliveryOrderId !== sent.deliveryOrderId)
  ) {
    return { id, outcome: 'refused', code: 'operation.id_reused' };
  }
  return {
    id,
    outcome: kept.outcome === 'applied' && !isFresh ? 'duplicate' : kept.outcome,
    ...(kept.code !== null && { code: kept.code }),
    ...(kept.flagged && { flagged: true }),
  };
}
