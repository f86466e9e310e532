import { DAY_MS, enforce, Unreadable } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { Jobs, readTenantSettings } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { withDialable } from '../orders/domain/attention.js';
import { isOpen } from '../orders/domain/delivery-order.js';
import { amend } from '../orders/domain/details.js';
import { cancel } from '../orders/domain/lifecycle.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockNumber } from '../orders/order-numbers.js';
import { lockOrder } from '../orders/order-store.js';
import { withRestaurant } from '../zones/order-terms.js';
import { detailsOf, merge, news, type OrderUpdate, UNHEARD_OF } from './domain/online-order.js';
import { fittingOrders } from './domain/which-order.js';
import { loadOnlineOrders, saveOnlineOrder } from './online-order-store.js';

/** Well past the topic's retention, after which no event about the order can come again. */
const REMEMBER_MS = 30 * DAY_MS;

@Injectable()
export class OnlineOrders {
  constructor(
    private readonly changes: OrderChanges,
    db: Database,
    jobs: Jobs,
  ) {
    jobs.prune('forget-online-orders', (limit) =>
      db.onlineOrder.deleteMany({
        where: { heardAt: { lt: new Date(Date.now() - REMEMBER_MS) } },
        limit,
      }),
    );
  }

  /** Makes the delivery order follow what online ordering now says. */
  async apply(change: Change<Db>, orderId: string, update: OrderUpdate): Promise<void> {
    // The lock orders the events of one number, even if their producer gave them no key.
    await lockNumber(change, orderId);
    const { orderNumbers, currency, country } = await readTenantSettings(
      change.db,
      change.origin.tenantId,
    );
    const isPerLocation = orderNumbers === 'per_location';
    const all = await loadOnlineOrders(
      change,
      orderId,
      isPerLocation ? (update.details.locationId ?? null) : null,
    );
    const fitting = fittingOrders(all, update, isPerLocation);
    if (fitting.length > 1) {
      const places = fitting
        .map(({ known }) => known.details.locationId ?? 'no location')
        .join(', ');
      throw new Unreadable(
        `fits ${fitting.length} online orders with the number ${orderId} (at ${places}). Send it again with the locationId of the one that it is for, or change that order by hand`,
      );
    }

    const {
      id = null,
      known: before = UNHEARD_OF,
      deliveryOrderId: linked = null,
    } = fitting[0] ?? {};
    const after = merge(before, update);
    const details = detailsOf(after, currency);
    const isNewChoice = after.choice !== before.choice;
    const isPlaced = after.isSubmitted || details.paidOnlineAt != null;
    let order = linked === null ? null : await lockOrder(change, linked);
    if (order && isOpen(order)) {
      const reason =
        after.choice === 'pickup'
          ? 'The customer chose pickup.'
          : (update.reason ?? 'The order was cancelled.');
      const changes = {
        ...news(detailsOf(before, currency), details),
        inCheckout: order.inCheckout && !isPlaced,
      };
      const decision =
        isNewChoice && after.choice !== 'delivery'
          ? cancel(order, reason, { at: update.at, now: new Date() })
          : amend(
              order,
              await withRestaurant(change, order, withDialable(changes, country)),
              update.at,
            );
      await this.changes.save(change, order, enforce(decision));
    } else if (isNewChoice && after.choice === 'delivery' && order?.status !== 'delivered') {
      order = await this.changes.create(
        change,
        withDialable({ ...details, orderId, inCheckout: !isPlaced }, country),
        'flag',
      );
    }
    await saveOnlineOrder(change, orderId, {
      id,
      known: after,
      deliveryOrderId: order?.id ?? null,
    });
  }
}
