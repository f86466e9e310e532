import {
  allBut,
  among,
  deleting,
  isContact,
  isTheirOrder,
  listOf,
  type PersonalData,
} from '@doorstep/service';

const theirOrder = isTheirOrder('delivery_order_id', {
  table: 'assignments',
  id: 'delivery_order_id',
});

/** A proof's record goes with its session. Its hash stays in the log, so a kept receipt still verifies. */
export const personalData: PersonalData = {
  locate: {
    order_ids: `SELECT DISTINCT order_id FROM sessions WHERE tenant_id = $1 AND ${isContact({ id: 'customer_id' })}`,
  },
  heldOrderIds: 'SELECT order_id FROM disputes WHERE tenant_id = $1 AND resolved_at IS NULL',
  tables: [
    {
      table: 'sessions',
      whose: theirOrder,
      since: 'expires_at',
      erase: [deleting('sessions', 'id')],
      export: `${allBut('token_guard')} || jsonb_build_object('proofs', ${listOf('SELECT record::jsonb FROM proofs WHERE session_id = own.id')})`,
    },
    {
      table: 'evidence',
      whose: theirOrder,
      since: 'uploaded_at',
      erase: [deleting('evidence', 'order_id, hash')],
      export: allBut('content'),
    },
    {
      table: 'evidence_consents',
      whose: `${theirOrder} OR delivery_order_id = '' AND ${among('order_id', 'order_ids')}`,
      since: 'granted_at',
      erase: [deleting('evidence_consents', 'order_id, delivery_order_id')],
      export: allBut(),
    },
    {
      table: 'disputes',
      whose: theirOrder,
      since: 'resolved_at',
      erase: [deleting('disputes', 'id')],
      export: allBut(),
    },
    {
      table: 'assignments',
      whose: theirOrder,
      unerased: 'NOT open AND num_nonnulls(destination, last_seen, customer_id) > 0',
      // Its id is a UUID of version 7, which starts with the time of its making.
      since: `to_timestamp(('x' || left(replace(delivery_order_id::text, '-', ''), 12))::bit(48)::bigint / 1000)`,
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
