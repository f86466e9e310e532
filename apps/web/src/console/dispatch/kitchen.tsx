import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ItemList } from '../../shared/item-list.js';
import { useDriverName } from '../deliveries/driver-select.js';
import { soon } from '../parts/formatting.js';
import { Link, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS } from '../session.js';
import { RestaurantPage } from './restaurants.js';
import { Delay, ReadyNow } from './timing.js';

export default function Kitchen({ id }: SectionProps): ReactNode {
  const nameOf = useDriverName();
  return (
    <RestaurantPage
      section="kitchen"
      id={id}
      title="Kitchen"
      about="Drivers are sent for the ready time, so keep it true."
    >
      {({ id: location_id }) => (
        <List
          filter={location_id}
          title="Yet to leave, oldest first"
          empty="Nothing is waiting"
          everyMs={LIVE_MS}
          load={(api, query) =>
            api.call('GET /restaurants/{location_id}/orders', { path: { location_id }, query })
          }
          columns={{
            Order: (order) => (
              <Link to="orders" id={order.id}>
                {order.order_id}
              </Link>
            ),
            Items: ({ items }) => (items.length > 0 ? <ItemList items={items} /> : null),
            Ready: ({ ready_at }) =>
              ready_at && (
                <Group gap="xs">
                  <Text inherit fw={600}>
                    {soon(ready_at)}
                  </Text>
                  {Date.parse(ready_at) <= Date.now() && <State is="due" />}
                </Group>
              ),
            Promised: (order) => soon(order.promised_at),
            Driver: (order) => nameOf(order.driver_id),
          }}
          rowActions={(order) => (
            <>
              <ReadyNow order={order} />
              <Delay order={order} />
            </>
          )}
        />
      )}
    </RestaurantPage>
  );
}
