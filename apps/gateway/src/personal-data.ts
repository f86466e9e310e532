import { among, deleting, type PersonalData } from '@doorstep/service';

const isTheirsAlone = (orderId: string): string =>
  `${among(orderId, 'order_ids')} AND NOT ${among(orderId, 'shared_order_ids')}`;
const idIn = (field: string): string => `substring(body FROM '"${field}":"([0-9a-f-]{36})"')`;
const [deliveryId, requestId] = [idIn('delivery_order_id'), idIn('request_id')];

/**
 * An event has no contact details, but it can have a destination or someone's free text. A seller's
 * receipt has a name and a signature. An order id counts only where no surer id is given.
 */
const namesTheirOrder = `${among(deliveryId, 'delivery_order_ids')} OR ${among(requestId, 'request_ids')}
  OR coalesce(${deliveryId}, ${requestId}) IS NULL AND EXISTS (
    SELECT FROM jsonb_array_elements($2::jsonb -> 'order_ids') AS known (id)
    WHERE NOT ($2::jsonb -> 'shared_order_ids') @> known.id AND strpos(body, '"order_id":' || known.id::text) > 0)`;

/** Earlier versions kept no `about_id`. The feed, which is kept as long, has a request's order id. */
const theirNotification = `${among('about_id', 'delivery_order_ids')} OR ${among('about_id', 'request_ids')}
  OR ${among('about_id', 'recipient_ids')}
  OR about_id IS NULL AND (${isTheirsAlone('order_id')} OR order_id IN (
    SELECT body::json #>> '{payload,order_id}' FROM feed_events
    WHERE tenant_id = $1 AND ${among(requestId, 'request_ids')}))`;

/** All of these go by themselves within ten days. */
export const personalData: PersonalData = {
  tables: [
    {
      table: 'notifications',
      whose: theirNotification,
      erase: [deleting('notifications', 'id')],
    },
    { table: 'feed_events', whose: namesTheirOrder, erase: [deleting('feed_events', 'position')] },
    {
      table: 'webhook_messages',
      whose: namesTheirOrder,
      erase: [deleting('webhook_messages', 'id')],
    },
  ],
};
