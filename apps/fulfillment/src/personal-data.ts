import { allBut, among, isContact, listOf, type PersonalData } from '@doorstep/service';

const ERASED = 'Erased';
/** It still reads as a destination, so a closed request can be shown. */
const NOWHERE = JSON.stringify({ street: ERASED, city: ERASED, latitude: 0, longitude: 0 });

const theirs = `(${among('recipient_id::text', 'recipient_ids')} OR ${among('id::text', 'request_ids')}
  OR ${among('order_id', 'named_order_ids')})`;
const theirRequests = `SELECT id FROM fulfillment_requests WHERE tenant_id = $1 AND ${theirs}`;
const dueLegs = 'SELECT id FROM legs WHERE request_id IN (SELECT id FROM due)';

/** Legs and their money stay, as the books need them. */
export const personalData: PersonalData = {
  locate: {
    recipient_ids: `SELECT id FROM recipients WHERE tenant_id = $1
      AND ${isContact({ id: 'customer_id', email: 'email', phone: 'phone' })}`,
    request_ids: theirRequests,
    // The fleet's delivery and a provider's doorstep session go by the leg's id. The request's own
    // order id is left out, as a till may have given it to someone else.
    order_ids: `SELECT id FROM legs WHERE tenant_id = $1 AND request_id IN (${theirRequests})`,
  },
  sharedOrderIds: `SELECT order_id FROM fulfillment_requests WHERE tenant_id = $1
    AND ${among('order_id', 'order_ids')} GROUP BY order_id HAVING count(DISTINCT recipient_id) > 1`,
  busy: `SELECT 1 FROM fulfillment_requests WHERE tenant_id = $1 AND closed_at IS NULL AND ${theirs} LIMIT 1`,
  tables: [
    {
      table: 'fulfillment_requests',
      whose: theirs,
      unerased: `closed_at IS NOT NULL AND destination <> '${NOWHERE}'`,
      since: 'closed_at',
      erase: [
        `UPDATE fulfillment_requests SET destination = '${NOWHERE}' WHERE id IN (SELECT id FROM due)`,
        `UPDATE legs SET items = '[]' WHERE request_id IN (SELECT id FROM due)`,
        `UPDATE leg_exceptions SET note = NULL WHERE leg_id IN (${dueLegs})`,
        `UPDATE callbacks SET body = NULL WHERE tenant_id = $1 AND status <> 'pending' AND leg_id IN (${dueLegs})`,
      ],
      export: `${allBut('timeouts')} || jsonb_build_object('legs', ${listOf(
        'SELECT id, category, items, currency, captured / 100.0 + captured_rest / 10000.0 AS captured, outcome FROM legs WHERE request_id = own.id',
      )})`,
    },
    {
      table: 'recipients',
      whose: among('id::text', 'recipient_ids'),
      unerased: `phone <> ''`,
      since: `greatest(created_at, (SELECT max(created_at) FROM consents WHERE recipient_id = own.id),
        (SELECT max(coalesce(closed_at, 'infinity')) FROM fulfillment_requests WHERE recipient_id = own.id))`,
      erase: [
        `UPDATE recipients SET name = '${ERASED}', phone = '', email = NULL, verified_at = NULL,
           verified_by = NULL, attestation_ref = NULL, code_hash = NULL
         WHERE id IN (SELECT id FROM due)`,
        'DELETE FROM consents WHERE recipient_id IN (SELECT id FROM due)',
      ],
      export: `${allBut('code_hash')} || jsonb_build_object('consents', ${listOf('SELECT * FROM consents WHERE recipient_id = own.id')})`,
    },
  ],
};
