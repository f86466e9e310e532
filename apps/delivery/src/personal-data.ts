import { allBut, among, deleting, isContact, listOf, type PersonalData } from '@doorstep/service';

/** The city, the times and the amounts stay, for the figures. */
const ERASED = [
  ...['customer_name', 'customer_phone', 'customer_email', 'street', 'postal_code', 'instructions'],
  ...['customer_phone_dialable', 'address_key', 'recalled_key', 'geocoder_match'],
  ...['latitude', 'longitude', 'last_latitude', 'last_longitude', 'last_seen_at'],
  ...['signature', 'recipient_name', 'signature_strokes', 'proof_override'],
];
/** A seller's cancellation has a fixed reason. Any other may be someone's free text. */
const hasFreeReason = '(end_reason IS NOT NULL AND NOT cancelled_by_seller)';

const ofDue = 'tenant_id = $1 AND delivery_order_id IN (SELECT id FROM due)';
const theirOrder = `(${among('id::text', 'delivery_order_ids')} OR ${among('order_id', 'named_order_ids')})`;
const detail = (name: string): string => `(known -> 'details' ->> '${name}')`;

const isCustomer = `(${isContact({ id: 'customer_id', email: 'customer_email', phone: 'customer_phone' })}
  OR ${among(`substring(customer_phone_dialable FROM '\\d+')`, 'phones')})`;
const isOnlineCustomer = isContact({
  id: detail('customerId'),
  email: detail('customerEmail'),
  phone: detail('customerPhone'),
});
const number = 'coalesce(own.number, own.id)';
const theirOnlineOrder = `${isOnlineCustomer} OR ${among('delivery_order_id::text', 'delivery_order_ids')}
  OR ${among(number, 'named_order_ids')}`;

/**
 * An order id that another service found leads to an order only if it can mean no other: a UUID,
 * such as a leg's, or the id of a single order that names no customer id of its own.
 */
const isMeant = `${among('order_id', 'order_ids')} AND (order_id ~ '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$'
  OR customer_id IS NULL
    AND NOT EXISTS (SELECT FROM delivery_orders WHERE tenant_id = $1 AND order_id = own.order_id AND id <> own.id)
    AND NOT EXISTS (SELECT FROM online_orders WHERE tenant_id = $1
      AND (id = own.order_id OR number = own.order_id) AND ${isOnlineCustomer}))`;

export const personalData: PersonalData = {
  locate: {
    order_ids: `
      SELECT order_id FROM delivery_orders WHERE tenant_id = $1 AND (${isCustomer} OR ${theirOrder})
      UNION SELECT ${number} FROM online_orders AS own WHERE tenant_id = $1 AND ${isOnlineCustomer}`,
    delivery_order_ids: `
      SELECT id FROM delivery_orders AS own WHERE tenant_id = $1 AND (${isCustomer} OR ${theirOrder} OR ${isMeant})
      UNION SELECT delivery_order_id FROM online_orders
      WHERE tenant_id = $1 AND delivery_order_id IS NOT NULL AND ${isOnlineCustomer}`,
  },
  // Orders with one customer id, or with one phone, are one customer's.
  sharedOrderIds: `
    SELECT order_id FROM (
      SELECT order_id, customer_id, regexp_replace(customer_phone, '\\D', '', 'g') AS phone, customer_email AS email
      FROM delivery_orders WHERE tenant_id = $1
      UNION ALL SELECT ${number}, ${detail('customerId')},
        regexp_replace(${detail('customerPhone')}, '\\D', '', 'g'), ${detail('customerEmail')}
      FROM online_orders AS own WHERE tenant_id = $1 AND delivery_order_id IS NULL) AS orders
    WHERE ${among('order_id', 'order_ids')} GROUP BY order_id
    HAVING count(DISTINCT coalesce(customer_id, phone, email)) > 1
      AND count(DISTINCT coalesce(phone, customer_id, email)) > 1`,
  busy: `SELECT 1 FROM delivery_orders AS own WHERE tenant_id = $1 AND closed_at IS NULL
         AND (${theirOrder} OR ${among('driver_id', 'driver_ids')}) LIMIT 1`,
  tables: [
    {
      table: 'delivery_orders',
      whose: theirOrder,
      unerased: `closed_at IS NOT NULL AND (num_nonnulls(${ERASED.join(', ')}) > 0 OR ${hasFreeReason}
        OR attention <> '[]' OR items @? '$[*].notes ? (@ != null)')`,
      since: 'closed_at',
      erase: [
        `UPDATE delivery_orders SET ${ERASED.map((column) => `${column} = NULL`).join(', ')},
           end_reason = CASE WHEN ${hasFreeReason} THEN NULL ELSE end_reason END,
           search_text = NULL, attention = '[]',
           items = (SELECT coalesce(jsonb_agg(item || '{"notes": null}'), '[]') FROM jsonb_array_elements(items) AS item),
           issues = (SELECT coalesce(jsonb_agg(issue || '{"description": ""}'), '[]')
                     FROM jsonb_array_elements(issues) AS issue)
         WHERE id IN (SELECT id FROM due)`,
        `UPDATE history SET details = details - '{destination,reason,override_reason,note}'::text[] WHERE ${ofDue}`,
        `UPDATE operations SET data = NULL WHERE ${ofDue}`,
        `DELETE FROM trail_points WHERE ${ofDue}`,
        `DELETE FROM messages WHERE ${ofDue}`,
      ],
      export: allBut('version', 'search_text', 'address_key', 'recalled_key'),
    },
    {
      table: 'online_orders',
      whose: theirOnlineOrder,
      unerased: `known -> 'details' <> '{}'`,
      erase: [
        `UPDATE online_orders SET known = known || '{"details": {}}' WHERE tenant_id = $1 AND id IN (SELECT id FROM due)`,
      ],
      export: allBut(),
    },
    {
      table: 'customers',
      whose: isContact({ id: 'id', phone: 'phone' }),
      erase: [deleting('customers', 'branch_id, id')],
      export: allBut(),
    },
    {
      table: 'drivers',
      whose: among('id', 'driver_ids'),
      unerased: 'name <> id OR phone IS NOT NULL',
      erase: [
        'UPDATE drivers SET name = id, phone = NULL, phone_dialable = NULL WHERE tenant_id = $1 AND id IN (SELECT id FROM due)',
        'DELETE FROM trail_points WHERE tenant_id = $1 AND driver_id IN (SELECT id FROM due)',
        `UPDATE operations SET data = NULL
         WHERE tenant_id = $1 AND driver_id IN (SELECT id FROM due) AND type = 'locations'`,
      ],
      export: `${allBut()} || jsonb_build_object('trail', ${listOf(
        `SELECT recorded_at, latitude / 1e6 AS latitude, longitude / 1e6 AS longitude
         FROM trail_points WHERE tenant_id = $1 AND driver_id = own.id`,
      )})`,
    },
    {
      table: 'shifts',
      whose: among('driver_id', 'driver_ids'),
      since: 'ends_at',
      erase: [deleting('shifts', 'id')],
      export: allBut('closed'),
    },
    {
      table: 'messages',
      whose: among('driver_id', 'driver_ids'),
      since: 'sent_at',
      erase: [deleting('messages', 'id')],
      export: allBut('position'),
    },
  ],
};
