// Whoever writes an order holds the tenant's lock.
import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import {
  hasKeyIn,
  iso,
  jsonRowsOf,
  selectRows,
  type WriteContext,
  writeRows,
} from '../json-rows.js';
import type { Moment } from '../program/domain/period.js';
import { CHANNELS, type Order, waitingFor } from './domain/order.js';
import { orderState, stateOf } from './order-state.js';

const storedOrder = z
  .object({ channel: z.enum(CHANNELS), ref: z.string(), state: orderState })
  .transform(({ channel, ref, state }): Order => ({ channel, ref, ...state }));

/** The orders with these references, on any channel. */
export function loadOrders(
  db: RawSql,
  tenantId: string,
  refs: readonly string[],
): Promise<Order[]> {
  const known = `SELECT channel, ref, state FROM orders WHERE ${hasKeyIn('ref', 'text')} ORDER BY channel`;
  return selectRows(db, storedOrder, known, tenantId, refs);
}

export function loadOrdersWaitingFor(
  db: RawSql,
  tenantId: string,
  customerIds: readonly string[],
  since: Moment,
): Promise<Order[]> {
  return selectRows(
    db,
    storedOrder,
    `SELECT channel, ref, state FROM orders
     WHERE tenant_id = $1::uuid AND (ref, channel) IN (
       SELECT waiting.* FROM json_array_elements_text($2::json) AS customer, LATERAL (
         SELECT ref, channel FROM orders WHERE waiting_for <> '{}' AND waiting_for @> ARRAY[customer]
           AND tenant_id = $1::uuid AND changed_at >= $3::timestamptz OFFSET 0
       ) AS waiting)
     ORDER BY changed_at, ref`,
    tenantId,
    JSON.stringify(customerIds),
    iso(since),
  );
}

export function saveOrders(
  db: RawSql,
  { tenantId, now }: WriteContext,
  orders: readonly Order[],
): Promise<void> {
  return writeRows(
    db,
    `INSERT INTO orders SELECT * FROM ${jsonRowsOf('orders')}
     ON CONFLICT (ref, tenant_id, channel) DO UPDATE SET state = excluded.state,
       waiting_for = excluded.waiting_for, paid = excluded.paid, changed_at = excluded.changed_at`,
    orders.map((order) => ({
      tenant_id: tenantId,
      ref: order.ref,
      channel: order.channel,
      state: stateOf(order),
      waiting_for: waitingFor(order),
      paid: order.payments.length > 0,
      changed_at: iso(now),
    })),
  );
}
