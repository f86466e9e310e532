import type { Input } from '@doorstep/sdk';
import { Group } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { StatusBadge } from '../../shared/status-badge.js';
import { Alerts } from '../dispatch/timing.js';
import { soon } from '../parts/formatting.js';
import { Link, Page, State } from '../parts/layout.js';
import { List, Search, useFilter } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS } from '../session.js';
import { useDriverName } from './driver-select.js';
import { NewOrder, OPEN_STATUSES } from './order-forms.js';
import { OrderPage } from './order.js';

export default function Orders({ id }: SectionProps): ReactNode {
  return id ? <OrderPage id={id} /> : <OrderList />;
}

function OrderList(): ReactNode {
  const [chosen, filter] = useFilter('Status', [
    ...OPEN_STATUSES,
    'delivered',
    'failed',
    'cancelled',
    'flagged',
    'needs_attention',
  ]);
  const [search, setSearch] = useState<string>();
  const which =
    chosen === 'flagged'
      ? ({ flagged: 'true' } as const)
      : chosen === 'needs_attention'
        ? ({ attention: 'true' } as const)
        : { status: chosen };
  return (
    <Page
      title="Orders"
      about="Every delivery, newest first."
      actions={
        <>
          <Search label="Number, name, phone or street" onSearch={setSearch} />
          {filter}
          <NewOrder />
        </>
      }
    >
      <OrderTable title="Delivery orders" which={{ ...which, search }} />
    </Page>
  );
}

export function OrderTable(props: {
  title: string;
  which: Input<'GET /delivery-orders'>['query'];
}): ReactNode {
  const { title, which } = props;
  const nameOf = useDriverName();
  return (
    <List
      filter={JSON.stringify(which)}
      title={title}
      empty="No orders found"
      everyMs={LIVE_MS}
      load={(api, page) => api.call('GET /delivery-orders', { query: { ...page, ...which } })}
      columns={{
        Order: (order) => (
          <Link to="orders" id={order.id}>
            {order.order_id}
          </Link>
        ),
        Customer: (order) => order.customer.name,
        Address: (order) => order.destination.street,
        Driver: (order) => nameOf(order.driver_id),
        Status: (order) => (
          <Group gap={4}>
            <StatusBadge status={order.status} />
            <Alerts order={order} />
            {order.flagged ? (
              <State is="flagged" />
            ) : (
              order.attention.length > 0 && <State is="needs_attention" />
            )}
          </Group>
        ),
        Promised: (order) => soon(order.promised_at),
        ETA: (order) => soon(order.eta),
        Issues: (order) => order.issues.length || null,
        Created: (order) => soon(order.created_at),
      }}
    />
  );
}
