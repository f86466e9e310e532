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
import { type Channel, CHANNELS, type Order, type OrderEvent, waitingFor } from './domain/order.js';
import { orderState, stateOf } from './order-state.js';

// The scope shares the column `channel`, as in `dine_in/north`. An older replica needs the primary
// key as it is, and parks an event for a number that has such a row.
const columnOf = (channel: Channel, scope: string | null): string =>
  scope === null ? channel : `${channel}/${scope}`;

const channels = z.enum(CHANNELS);

const storedOrder = z
  .object({ channel: z.string(), ref: z.string(), state: orderState })
  .transform(({ channel: column, ref, state }): Order => {
    const slash = column.indexOf('/');
    const channel = channels.parse(slash < 0 ? column : column.slice(0, slash));
    return { channel, ref, scope: slash < 0 ? null : column.slice(slash + 1), ...state };
  });

/** The orders with these references, on any channel and at any location. */
export async function loadOrders(
  db: RawSql,
  tenantId: string,
  refs: readonly string[],
): Promise<Order[]> {
  if (refs.length === 0) return [];
  const known = `SELECT channel, ref, state FROM orders WHERE ${hasKeyIn('ref', 'text')} ORDER BY channel`;
  return selectRows(db, storedOrder, known, tenantId, refs);
}

/** Each location's own order and the one with no scope, however many others share the number. */
export async function loadOrdersAt(
  db: RawSql,
  tenantId: string,
  wanted: readonly Pick<OrderEvent, 'channel' | 'ref' | 'locationId'>[],
): Promise<Order[]> {
  if (wanted.length === 0) return [];
  return selectRows(
    db,
    storedOrder,
    `SELECT stored.* FROM unnest($2::text[], $3::text[], $4::text[]) AS wanted (number, shared, own),
       LATERAL (SELECT channel, ref, state FROM orders
         WHERE ref = number AND tenant_id = $1::uuid AND channel IN (shared, own) OFFSET 0) AS stored`,
    tenantId,
    wanted.map(({ ref }) => ref),
    wanted.map(({ channel }) => channel),
    wanted.map(({ channel, locationId }) => columnOf(channel, locationId)),
  );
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
      channel: columnOf(order.channel, order.scope),
      state: stateOf(order),
      waiting_for: waitingFor(order),
      paid: order.payments.length > 0,
      changed_at: iso(now),
    })),
  );
}
