import { among, deleting, type PersonalData } from '@doorstep/service';

/**
 * An event has no contact details, but it can have a destination or someone's free text. A seller's
 * receipt has a name and a signature.
 */
const namesTheirOrder = `EXISTS (
  SELECT FROM jsonb_array_elements($2::jsonb -> 'order_ids') AS order_id
  WHERE strpos(body, '"order_id":' || order_id::text) > 0)`;

/** All of these go by themselves within ten days. */
export const personalData: PersonalData = {
  tables: [
    {
      table: 'notifications',
      whose: among('order_id', 'order_ids'),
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
