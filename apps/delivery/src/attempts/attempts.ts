import { enforce } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import type { Amendment } from '../orders/domain/details.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockNumber } from '../orders/order-numbers.js';
import { findOrder, lockOrder } from '../orders/order-store.js';
import { completed, Orders, visible } from '../orders/orders.js';
import type { OrderView } from '../orders/views.js';
import { markRetried, nextAttempt } from './domain/attempts.js';

@Injectable()
export class Attempts {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly orders: Orders,
  ) {}

  retry(caller: Caller, id: string, corrections: Amendment): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      await lockNumber(
        change,
        visible(caller, await findOrder(change.db, caller.tenantId, id)).orderId,
      );
      const failed = visible(caller, await lockOrder(change, id));
      const next = await this.changes.create(
        change,
        enforce(nextAttempt(failed, completed(caller, corrections), new Date())),
      );
      await this.changes.save(change, failed, markRetried(failed, next.id, next.createdAt));
      return this.orders.view(caller, next);
    });
  }
}
