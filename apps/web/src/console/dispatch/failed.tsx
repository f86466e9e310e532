import { DAY_MS } from '@doorstep/kernel';
import type { ReactNode } from 'react';
import { useDriverName } from '../deliveries/driver-select.js';
import { type Order, TryAgain } from '../deliveries/order-forms.js';
import { soon } from '../parts/formatting.js';
import { Link } from '../parts/layout.js';
import { List } from '../parts/table.js';
import { LIVE_MS } from '../session.js';

function awaitsDecision({ next_attempt_id, returned_at, ended_at }: Order): boolean {
  return !next_attempt_id && !returned_at && Date.now() - Date.parse(ended_at ?? '') < DAY_MS;
}

/** A failed order leaves the board, so this is where a dispatcher learns of it. */
export function FailedDeliveries(): ReactNode {
  const nameOf = useDriverName();
  return (
    <List
      title="Failed, and not yet tried again or returned"
      empty="No failed order needs you"
      isBrief
      everyMs={LIVE_MS}
      load={async (api) => {
        const query = { status: 'failed', limit: 100 } as const;
        const { data } = await api.call('GET /delivery-orders', { query });
        return { data: data.filter(awaitsDecision), next_cursor: null };
      }}
      columns={{
        Order: (order) => (
          <Link to="orders" id={order.id}>
            {order.order_id}
          </Link>
        ),
        Failed: (order) => soon(order.ended_at),
        Driver: (order) => nameOf(order.driver_id),
        Why: (order) => order.reason,
      }}
      rowActions={(order) => <TryAgain order={order} />}
    />
  );
}
