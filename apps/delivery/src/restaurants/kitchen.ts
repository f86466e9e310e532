import { enforce, found, Refused } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';
import { amend } from '../orders/domain/details.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrder, toOrder } from '../orders/order-store.js';
import { viewOrder } from '../orders/views.js';
import { type KitchenOrderView, kitchenOrderView } from './schemas.js';

const view = (order: DeliveryOrder): KitchenOrderView => kitchenOrderView.parse(viewOrder(order));

@Injectable()
export class Kitchen {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
  ) {}

  async list(
    caller: Caller,
    locationId: string,
    page: PageRequest,
  ): Promise<Page<KitchenOrderView>> {
    if (!mayActFor(caller, locationId))
      throw new Refused('restaurant.not_found', { location_id: locationId });
    const { tenantId } = caller;
    const known = await this.db.restaurant.findFirst({
      where: { tenantId, id: locationId },
      select: { id: true },
    });
    found(known, 'restaurant.not_found', { location_id: locationId });
    const rows = await this.db.deliveryOrder.findMany({
      where: {
        tenantId,
        locationId,
        inCheckout: false,
        status: { in: ['pending', 'assigned'] },
        id: { gt: page.cursor },
      },
      orderBy: { id: 'asc' },
      take: page.limit + 1,
    });
    return toPage(rows, page.limit, {
      view: (row) => view(toOrder(row)),
      position: (row) => row.id,
    });
  }

  moveReadyTime(caller: Caller, id: string, readyAt: Date): Promise<KitchenOrderView> {
    return this.writes.commit(caller, async (change) => {
      const order = await lockOrder(change, id);
      const before = found(
        order && mayActFor(caller, order.locationId) ? order : null,
        'delivery.not_found',
      );
      const step = enforce(amend(before, { readyAt, inCheckout: false }, new Date()));
      return view((await this.changes.save(change, before, step)).order);
    });
  }
}
