import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { DeliveryOrder, TrailPoint } from '../orders/domain/delivery-order.js';
import { findOrder } from '../orders/order-store.js';
import { visible } from '../orders/orders.js';
import { type OperationView, viewOperation } from '../sync/schemas.js';
import { doubtAboutCommand } from './domain/order-times.js';
import { judgeTrail, keyOf, viewPoint } from './domain/trail.js';
import type { HistoryView, PointView, TrailQuery } from './schemas.js';
import { inDegrees, loadTrail } from './trail-store.js';

/** Reads what is kept beside an order. */
@Injectable()
export class OrderRecords {
  constructor(private readonly db: Database) {}

  /** A driver sees only their own points. */
  async trail(caller: Caller, id: string, { limit, cursor }: TrailQuery): Promise<Page<PointView>> {
    const order = await this.requireOrder(caller, id);
    const [at, latitude, longitude, driverId] = cursor ?? [null, 0, 0, ''];
    const rows = await this.db.$queryRaw<TrailPoint[]>`
      SELECT recorded_at AS "recordedAt", received_at AS "receivedAt", latitude, longitude, driver_id AS "driverId"
      FROM trail_points
      WHERE delivery_order_id = ${id}::uuid AND tenant_id = ${caller.tenantId}::uuid
        AND driver_id = coalesce(${caller.subject}::text, driver_id)
        AND (recorded_at, latitude, longitude, driver_id) > (
          ${at?.toISOString() ?? '-infinity'}::text::timestamptz, ${latitude}::int, ${longitude}::int, ${driverId}::text)
      ORDER BY recorded_at, latitude, longitude, driver_id LIMIT ${limit + 1}`;
    // Without jumps, a page can be judged by itself.
    const points = order.hasJumps === false ? rows.map(inDegrees) : await loadTrail(this.db, order);
    const doubts = new Map(judgeTrail(order, points).map((point) => [keyOf(point), point.doubt]));
    return toPage(rows, limit, {
      position: (row) =>
        [row.recordedAt.toISOString(), row.latitude, row.longitude, row.driverId].join(' '),
      view: (row) => ({
        ...viewPoint(inDegrees(row)),
        driver_id: row.driverId,
        doubt: doubts.get(keyOf(inDegrees(row))) ?? undefined,
      }),
    });
  }

  async history(
    caller: Caller,
    id: string,
    { limit, cursor }: PageRequest,
  ): Promise<Page<HistoryView>> {
    const order = await this.requireOrder(caller, id);
    const rows = await this.db.historyEntry.findMany({
      where: { tenantId: caller.tenantId, deliveryOrderId: id, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, {
      position: (row) => row.id,
      view: (row) => ({
        type: row.type,
        details: row.details,
        actor_role: row.actorRole,
        occurred_at: row.occurredAt.toISOString(),
        received_at: row.receivedAt.toISOString(),
        // Another system's event can be older than the delivery order that it led to.
        doubt:
          row.actorRole === 'system' && row.occurredAt < row.receivedAt
            ? undefined
            : (doubtAboutCommand(order, row.occurredAt, row.receivedAt) ?? undefined),
      }),
    });
  }

  /** In the order in which they came, so that a later upload never shifts an earlier page. */
  async operations(
    caller: Caller,
    id: string,
    { limit, cursor = 0 }: PageRequest<number>,
  ): Promise<Page<OperationView>> {
    await this.requireOrder(caller, id);
    const rows = await this.db.operation.findMany({
      where: { tenantId: caller.tenantId, deliveryOrderId: id },
      orderBy: [{ receivedAt: 'asc' }, { occurredAt: 'asc' }, { driverId: 'asc' }, { id: 'asc' }],
      skip: cursor,
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewOperation, position: () => String(cursor + limit) });
  }

  private async requireOrder(caller: Caller, id: string): Promise<DeliveryOrder> {
    return visible(caller, await findOrder(this.db, caller.tenantId, id));
  }
}
