import {
  allBut,
  among,
  deleting,
  isContact,
  listOf,
  type PersonalData,
  type PersonalTable,
} from '@doorstep/service';

const isCustomer = isContact({ id: 'customer_id' });
const isTheirDelivery = among('delivery_order_id::text', 'delivery_order_ids');
const theirOrder = `(${isTheirDelivery} OR ${among('order_id', 'named_order_ids')})`;
/** A delivery order's id is a UUID of version 7, which starts with the time of its making. */
const MADE_AT = `to_timestamp(('x' || left(replace(delivery_order_id::text, '-', ''), 12))::bit(48)::bigint / 1000.0)`;
const underItsId = 'tenant_id = $1 AND order_id = own.order_id';
const namesOnlyTheirId = `(coalesce(delivery_order_id::text, '') = '' AND ${among('order_id', 'order_ids')})`;

/** A row that names no delivery order goes with the last one before it, or else the last session. */
function ownership(time: string, unless = 'false'): Pick<PersonalTable, 'whose' | 'maybeWhose'> {
  const ofNearest = (isTheirs: string, table: string, at: string): string =>
    `(SELECT ${isTheirs} FROM ${table} WHERE ${underItsId}
      ORDER BY ${at} > own.${time}, abs(extract(epoch FROM ${at} - own.${time})) LIMIT 1)`;
  return {
    whose: `${theirOrder} OR ${namesOnlyTheirId} AND NOT ${unless} AND coalesce(
      ${ofNearest(isTheirDelivery, 'assignments', MADE_AT)},
      ${ofNearest(`${isCustomer} OR order_id ~ '^[0-9a-f-]{36}$'`, 'sessions', 'opened_at')}, true)`,
    maybeWhose: namesOnlyTheirId,
  };
}

const session = ownership(
  'opened_at',
  `EXISTS (SELECT FROM assignments WHERE ${underItsId} AND customer_id = own.customer_id AND NOT ${isTheirDelivery})`,
);
const OPEN_DISPUTES = 'FROM disputes WHERE tenant_id = $1 AND resolved_at IS NULL';

/** A proof's record goes with its session. Its hash stays in the log, so a kept receipt still verifies. */
export const personalData: PersonalData = {
  locate: {
    order_ids: `SELECT DISTINCT order_id FROM sessions WHERE tenant_id = $1 AND ${isCustomer}`,
    delivery_order_ids: `SELECT DISTINCT delivery_order_id FROM sessions
      WHERE tenant_id = $1 AND delivery_order_id IS NOT NULL AND ${isCustomer}`,
  },
  held: {
    order_ids: `SELECT order_id ${OPEN_DISPUTES}`,
    named_order_ids: `SELECT order_id ${OPEN_DISPUTES} AND delivery_order_id IS NULL`,
    delivery_order_ids: `SELECT delivery_order_id ${OPEN_DISPUTES} AND delivery_order_id IS NOT NULL`,
  },
  // Where there are delivery orders, Delivery knows better.
  sharedOrderIds: `SELECT order_id FROM sessions AS own WHERE tenant_id = $1 AND ${among('order_id', 'order_ids')}
    AND NOT EXISTS (SELECT FROM assignments WHERE ${underItsId})
    GROUP BY order_id HAVING count(DISTINCT customer_id) > 1`,
  tables: [
    {
      table: 'sessions',
      ...session,
      whose: `${isCustomer} OR ${session.whose}`,
      since: 'expires_at',
      erase: [deleting('sessions', 'id')],
      export: `${allBut('token_guard')} || jsonb_build_object('proofs', ${listOf('SELECT record::jsonb FROM proofs WHERE session_id = own.id')})`,
    },
    {
      table: 'evidence',
      ...ownership('uploaded_at'),
      since: 'uploaded_at',
      erase: [deleting('evidence', 'order_id, hash')],
      export: allBut('content'),
    },
    {
      table: 'evidence_consents',
      ...ownership('granted_at'),
      since: 'granted_at',
      erase: [deleting('evidence_consents', 'order_id, delivery_order_id')],
      export: allBut(),
    },
    {
      table: 'disputes',
      ...ownership('opened_at'),
      since: 'resolved_at',
      erase: [deleting('disputes', 'id')],
      export: allBut(),
    },
    {
      table: 'assignments',
      whose: theirOrder,
      unerased: 'NOT open AND num_nonnulls(destination, last_seen, customer_id) > 0',
      since: MADE_AT,
      erase: [
        `UPDATE assignments SET destination = NULL, last_seen = NULL, customer_id = NULL
         WHERE delivery_order_id IN (SELECT delivery_order_id FROM due)`,
      ],
    },
    {
      table: 'customer_keys',
      whose: isContact({ id: 'customer_id' }),
      erase: [deleting('customer_keys', 'id')],
      export: allBut('record'),
    },
    {
      table: 'unanchored_records',
      whose: isContact({ id: `record::json ->> 'customer_id'` }),
      erase: [deleting('unanchored_records', 'id')],
    },
    {
      table: 'driver_keys',
      whose: among('dp_id', 'driver_ids'),
      unerased: 'num_nonnulls(name, end_reason) > 0',
      erase: [
        'UPDATE driver_keys SET name = NULL, end_reason = NULL WHERE id IN (SELECT id FROM due)',
      ],
      export: allBut('record'),
    },
  ],
};
