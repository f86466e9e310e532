import { type Decision, enforce, found, newId, Refused } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { findDriver } from '../../drivers/drivers.js';
import { Database, type Db } from '../../store/database.js';
import {
  assign,
  createOrder,
  type DeliveryOrder,
  dispatch,
  type OrderDetails,
  type Step,
} from '../domain/delivery-order.js';
import { type OrderQuery, type OrderView, viewOrder } from '../http/schemas.js';
import { insertOrder, lockOrder, saveOrder } from '../store/order-store.js';

/** To a driver, another driver's order does not exist. */
function visible(caller: Caller, order: DeliveryOrder | null): DeliveryOrder {
  return found(order && mayActFor(caller, order.driverId) ? order : null, 'delivery.not_found');
}

@Injectable()
export class Orders {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  create(caller: Caller, details: OrderDetails): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      const step = createOrder(details, {
        id: newId(),
        tenantId: caller.tenantId,
        now: new Date(),
      });
      if (await insertOrder(change, step)) return viewOrder(step.order);
      throw new Refused('delivery.already_open', { order_id: details.orderId });
    });
  }

  assign(caller: Caller, id: string, driverId: string): Promise<OrderView> {
    return this.command(caller, id, async (order, db) => {
      await findDriver(db, caller.tenantId, driverId);
      return assign(order, driverId, new Date());
    });
  }

  dispatch(caller: Caller, id: string, occurredAt: Date | null): Promise<OrderView> {
    return this.command(caller, id, (order) => dispatch(order, occurredAt ?? new Date()));
  }

  async read(caller: Caller, id: string): Promise<OrderView> {
    const where = { id, tenantId: caller.tenantId };
    return viewOrder(visible(caller, await this.db.deliveryOrder.findFirst({ where })));
  }

  async list(caller: Caller, query: OrderQuery): Promise<Page<OrderView>> {
    const { order_id: orderId, driver_id: driverId, status, limit, cursor } = query;
    const reach = { tenantId: caller.tenantId, driverId: caller.subject ?? undefined };
    const rows = await this.db.deliveryOrder.findMany({
      where: { orderId, driverId, status, id: { lt: cursor }, AND: reach },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewOrder, position: (order) => order.id });
  }

  private command(
    caller: Caller,
    id: string,
    decide: (order: DeliveryOrder, db: Db) => Decision<Step> | Promise<Decision<Step>>,
  ): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      const step = enforce(await decide(visible(caller, await lockOrder(change, id)), change.db));
      await saveOrder(change, step);
      return viewOrder(step.order);
    });
  }
}
