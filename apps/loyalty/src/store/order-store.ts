// Whoever writes an order holds the tenant's lock.
import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import { CHANNELS, type Order, type OrderKey, STANDINGS, waitingFor } from '../domain/order.js';
import type { Moment } from '../domain/period.js';
import { flag, json, text, writer } from './columns.js';
import { iso, selectRows } from './json-rows.js';

const cents = z.string().transform(BigInt);
const mention = z.object({ value: z.string(), weight: z.number(), at: z.number() }).nullable();

const earning = z.object({
  customerId: z.string(),
  multiplier: z.string(),
  expiresAt: z.number().nullable(),
  points: z.number(),
});

const payment = z.object({
  id: z.string(),
  hasRef: z.boolean(),
  amount: cents,
  tip: cents,
  paidAt: z.number(),
  heardAt: z.number(),
  customerId: z.string().nullable(),
  locationId: z.string().nullable(),
  programVersion: z.number(),
  standing: z.enum(STANDINGS),
  earning: earning.nullable(),
});

const refund = z.object({
  id: z.string(),
  amount: cents,
  at: z.number(),
  transactionRef: z.string().nullable(),
});

const state = z.object({
  customer: mention,
  location: mention,
  cancelled: z.boolean(),
  payments: z.array(payment),
  refunds: z.array(refund),
});

const storedOrder = z
  .object({ channel: z.enum(CHANNELS), ref: z.string(), state })
  .transform(({ channel, ref, state }): Order => ({ channel, ref, ...state }));

function stateOf(order: Order): z.input<typeof state> {
  return {
    customer: order.customer,
    location: order.location,
    cancelled: order.cancelled,
    payments: order.payments.map((each) => {
      return { ...each, amount: String(each.amount), tip: String(each.tip) };
    }),
    refunds: order.refunds.map((each) => ({ ...each, amount: String(each.amount) })),
  };
}

export function loadOrders(
  db: RawSql,
  tenantId: string,
  keys: readonly OrderKey[],
): Promise<Order[]> {
  // LIMIT keeps this one index probe for each key, whatever the planner believes of a new table.
  return selectRows(
    db,
    storedOrder,
    `SELECT known.* FROM unnest($2::text[], $3::text[]) AS sought (channel, ref), LATERAL (
       SELECT channel, ref, state FROM orders
       WHERE tenant_id = $1::uuid AND ref = sought.ref AND channel = sought.channel LIMIT 1
     ) AS known`,
    tenantId,
    keys.map(({ channel }) => channel),
    keys.map(({ ref }) => ref),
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

const columns = {
  ref: text<Order>(({ ref }) => ref),
  channel: text<Order>(({ channel }) => channel),
  state: json(stateOf),
  waiting: json(waitingFor),
  paid: flag<Order>(({ payments }) => payments.length > 0),
};

const INSERT = `
  INSERT INTO orders (tenant_id, ref, channel, state, paid, changed_at, waiting_for)
  SELECT tenant_id, ref, channel, state, paid, now,
    CASE waiting::text WHEN '[]' THEN '{}' ELSE ARRAY(SELECT json_array_elements_text(waiting)) END
  FROM sent`;

/** For orders that `loadOrders` did not find. It spares `saveOrders`' second look for each. */
export const insertOrders = writer(columns, INSERT);

export const saveOrders = writer(
  columns,
  `${INSERT} ON CONFLICT (ref, tenant_id, channel) DO UPDATE SET state = excluded.state,
     waiting_for = excluded.waiting_for, paid = excluded.paid, changed_at = excluded.changed_at`,
);
