import { DAY_MS, enforce, instant } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { Jobs } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Db } from '../database.js';
import { isOpen } from '../orders/domain/delivery-order.js';
import { amend, differences } from '../orders/domain/details.js';
import { cancel } from '../orders/domain/lifecycle.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockLatestOrder } from '../orders/order-store.js';
import { merge, type OnlineOrder, type OrderUpdate, UNHEARD_OF } from './domain/online-order.js';

/** Well past the topic's retention, after which no event about the order can come again. */
const REMEMBER_MS = 30 * DAY_MS;

const stored: z.ZodType<OnlineOrder> = z.object({
  choice: z.enum(['delivery', 'pickup', 'cancelled']).nullable(),
  statedAt: instant.nullable(),
  givenAt: z.record(z.string(), instant).default({}),
  details: z.looseObject({ requestedAt: instant.optional(), paidOnlineAt: instant.optional() }),
});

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
  async apply(
    change: Change<Db>,
    orderId: string,
    update: OrderUpdate & { reason?: string | null | undefined },
  ): Promise<void> {
    const { before, after } = await mergeIntoStored(change, orderId, update);
    const order = await lockLatestOrder(change, orderId);
    const isNewChoice = after.choice !== before.choice;

    if (!order || !isOpen(order)) {
      if (isNewChoice && after.choice === 'delivery' && order?.status !== 'delivered') {
        await this.changes.create(change, { ...after.details, orderId });
      }
      return;
    }
    const reason =
      after.choice === 'pickup'
        ? 'The customer chose pickup.'
        : (update.reason ?? 'The order was cancelled.');
    const decision =
      isNewChoice && after.choice !== 'delivery'
        ? cancel(order, reason, { at: update.at, now: new Date() })
        : amend(order, differences(before.details, after.details), update.at);
    await this.changes.save(change, order, enforce(decision));
  }
}

/** The row's lock orders the events of one order, even if their producer gave them no key. */
async function mergeIntoStored(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
  update: OrderUpdate,
): Promise<{ before: OnlineOrder; after: OnlineOrder }> {
  const [row] = await db.$queryRaw<{ known: unknown }[]>`
    INSERT INTO online_orders (tenant_id, id, known, heard_at)
    VALUES (${tenantId}::uuid, ${id}, ${JSON.stringify(UNHEARD_OF)}::jsonb, now())
    ON CONFLICT (tenant_id, id) DO UPDATE SET heard_at = now() RETURNING known`;
  const before = stored.parse(row?.known);
  const after = merge(before, update);
  await db.$executeRaw`
    UPDATE online_orders SET known = ${JSON.stringify(after)}::jsonb
    WHERE tenant_id = ${tenantId}::uuid AND id = ${id}`;
  return { before, after };
}
