import { type Position, SECOND_MS } from '@doorstep/kernel';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import { Jobs, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { type DeliveryOrder, isOpen } from '../orders/domain/delivery-order.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrder, toOrder } from '../orders/order-store.js';
import { positionOf } from '../restaurants/domain/restaurant.js';
import type { Settings } from '../settings.js';
import { recall } from './address-memory.js';
import { type Address, addressKeyOf, queryOf } from './domain/address.js';
import { type Finding, fromMatch, locate } from './domain/locating.js';
import { judge } from './domain/matches.js';
import { Geocoder } from './geocoder.js';

const PATIENCE_MS = { checkout: 3 * SECOND_MS, background: 10 * SECOND_MS };
const AT_ONCE = 20;

/** Finds the door of an order that has only an address. Nothing ever waits for it. */
@Injectable()
export class Locator {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly geocoder: Geocoder,
    @Inject(SETTINGS) settings: Settings,
    jobs: Jobs,
  ) {
    jobs.every('recall-addresses', settings.PLAN_EVERY_MS, () => this.recallSome());
    if (geocoder.isSet)
      jobs.every('geocode-addresses', settings.PLAN_EVERY_MS, (stopping) =>
        this.geocodeOne(stopping),
      );
  }

  /** For a quote. Null if there is no answer in time, or none that can be trusted. */
  async find(tenantId: string, address: Address, near: Position | null): Promise<Position | null> {
    const known = await recall(this.db, tenantId, address);
    if (known || address.street === null || !this.geocoder.isSet) return known?.position ?? null;
    const found = await this.geocoder
      .search(queryOf(address), near, { patienceMs: PATIENCE_MS.checkout })
      .catch(() => null);
    return found && fromMatch(judge(found, address, near)).position;
  }

  /** Apart from the geocoder's loop, so that a known address is not held up by a slow service. */
  private async recallSome(): Promise<number | undefined> {
    const orders = await this.unlocated('recall', AT_ONCE);
    for (const order of orders)
      await this.save(order, await recall(this.db, order.tenantId, order));
    return orders.length === AT_ONCE ? 0 : undefined;
  }

  private async geocodeOne(signal: AbortSignal): Promise<number | undefined> {
    const [order] = await this.unlocated('geocode', 1);
    if (!order) return undefined;
    // It goes to the back, so that an address on which the service fails blocks no other.
    await this.db.deliveryOrder.updateMany({
      where: { id: order.id },
      data: { lookedUpAt: new Date() },
    });
    const near = positionOf(order.restaurant?.address);
    const found = await this.geocoder.search(queryOf(order), near, {
      patienceMs: PATIENCE_MS.background,
      signal,
    });
    if (!found) return undefined;
    await this.save(order, fromMatch(judge(found, order, near)));
    return 0;
  }

  /** With no geocoder, only the orders of restaurants that have a place are looked up. */
  private async unlocated(step: 'recall' | 'geocode', limit: number): Promise<DeliveryOrder[]> {
    const ids = await this.db.$queryRaw<{ id: string }[]>`
      SELECT id FROM delivery_orders
      WHERE closed_at IS NULL AND latitude IS NULL AND address_key IS NOT NULL AND geocoder_match IS NULL
        AND (recalled_key IS DISTINCT FROM address_key) = ${step === 'recall'}
        AND (${this.geocoder.isSet} OR restaurant -> 'address' ->> 'latitude' IS NOT NULL)
      ORDER BY coalesce(looked_up_at, created_at) LIMIT ${limit}`;
    if (ids.length === 0) return [];
    return (
      await this.db.deliveryOrder.findMany({ where: { id: { in: ids.map(({ id }) => id) } } })
    ).map(toOrder);
  }

  /** Unless the order has ended, moved or been given coordinates meanwhile. */
  private save(seen: DeliveryOrder, finding: Finding | null): Promise<void> {
    return this.writes.commit(systemOrigin('locator', seen.tenantId), async (change) => {
      const order = await lockOrder(change, seen.id);
      const recalledKey = addressKeyOf(seen);
      if (!order || !isOpen(order) || positionOf(order) || addressKeyOf(order) !== recalledKey)
        return;
      if (finding) await this.changes.save(change, order, locate(order, finding, new Date()));
      await change.db.deliveryOrder.updateMany({
        where: { id: order.id },
        data: { recalledKey, addressKey: recalledKey },
      });
    });
  }
}
