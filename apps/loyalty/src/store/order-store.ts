// Whoever writes an order holds the tenant's lock.
import { type RawSql, textArray } from '@doorstep/messaging';
import { z } from 'zod';
import { CHANNELS, type Order, waitingFor } from '../domain/order.js';
import type { Moment } from '../domain/period.js';
import { flag, json, text, writer } from './columns.js';
import { among, iso, selectRows } from './json-rows.js';
import { orderState, packOrder } from './order-state.js';

const storedOrder = z
  .object({ channel: z.enum(CHANNELS), ref: z.string(), state: orderState })
  .transform(({ channel, ref, state }): Order => ({ channel, ref, ...state }));

/** The orders with these references, on any channel. */
export function loadOrders(
  db: RawSql,
  tenantId: string,
  refs: readonly string[],
): Promise<Order[]> {
  const known = `SELECT channel, ref, state FROM orders WHERE ${among('ref', 'text')} ORDER BY channel`;
  return selectRows(db, storedOrder, known, tenantId, textArray(refs));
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

const columns = {
  ref: text<Order>(({ ref }) => ref),
  channel: text<Order>(({ channel }) => channel),
  state: json(packOrder),
  waiting: text((order: Order) => {
    const customers = waitingFor(order);
    return customers.length > 0 ? JSON.stringify(customers) : null;
  }),
  paid: flag<Order>(({ payments }) => payments.length > 0),
};

const INSERT = `
  INSERT INTO orders (tenant_id, ref, channel, state, paid, changed_at, waiting_for)
  SELECT tenant_id, ref, channel, state, paid, now,
    CASE WHEN waiting IS NULL THEN '{}'
      ELSE ARRAY(SELECT json_array_elements_text(waiting::json)) END
  FROM sent`;

/** For orders that `loadOrders` did not find. It spares `saveOrders`' second look for each. */
export const insertOrders = writer(columns, INSERT);

export const saveOrders = writer(
  columns,
  `${INSERT} ON CONFLICT (ref, tenant_id, channel) DO UPDATE SET state = excluded.state,
     waiting_for = excluded.waiting_for, paid = excluded.paid, changed_at = excluded.changed_at`,
);
