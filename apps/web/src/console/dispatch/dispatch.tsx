import type { Schemas } from '@doorstep/sdk';
import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Countdown } from '../../shared/countdown.js';
import { useDriverName } from '../deliveries/driver-select.js';
import { Assign } from '../deliveries/order-forms.js';
import { ActionButton } from '../parts/action-button.js';
import { soon } from '../parts/formatting.js';
import { Link, Page } from '../parts/layout.js';
import { List } from '../parts/table.js';
import { LIVE_MS } from '../session.js';
import { FailedDeliveries } from './failed.js';
import { PolicyPanel } from './policy.js';
import { useRestaurantName } from './restaurants.js';
import { Alerts } from './timing.js';

type Trip = Schemas['Trip'];

export default function Dispatch(): ReactNode {
  const [nameOf, restaurantOf] = [useDriverName(), useRestaurantName()];
  const tripColumns: Record<string, (trip: Trip) => ReactNode> = {
    Driver: (trip) => nameOf(trip.driver_id),
    From: (trip) => restaurantOf(trip.location_id),
    Stops: (trip) =>
      trip.stops.map((stop) => (
        <div key={stop.delivery_order_id}>
          <Link to="orders" id={stop.delivery_order_id}>
            {stop.order_id}
          </Link>
        </div>
      )),
    Why: (trip) => trip.reason,
  };
  return (
    <Page title="Dispatch" about="How orders get their drivers, and which ones need you.">
      <PolicyPanel />
      <List
        title="Late, at risk or without a driver"
        empty="No order needs you"
        isBrief
        everyMs={LIVE_MS}
        load={(api, page) =>
          api.call('GET /delivery-orders', { query: { ...page, alerted: 'true' } })
        }
        columns={{
          Order: (order) => (
            <Link to="orders" id={order.id}>
              {order.order_id}
            </Link>
          ),
          Alert: (order) => (
            <Group gap={4}>
              <Alerts order={order} />
            </Group>
          ),
          From: (order) => order.restaurant?.name ?? order.location_id,
          Promised: (order) => soon(order.promised_at),
          ETA: (order) => soon(order.eta),
          Driver: (order) => nameOf(order.driver_id),
          Planner: (order) => order.dispatch_note,
        }}
        rowActions={(order) => <Assign order={order} />}
      />
      <List
        title="Suggested trips"
        empty="No suggestions"
        isBrief
        everyMs={LIVE_MS}
        load={(api, page) => api.call('GET /trips', { query: { ...page, status: 'suggested' } })}
        columns={tripColumns}
        rowActions={({ id, stops }) => {
          const which = `the trip with ${stops.map((stop) => stop.order_id).join(', ')}`;
          return (
            <>
              <ActionButton
                label="Assign"
                title={`Assign ${which}`}
                run={(api) => api.call('POST /trips/{id}/assign', { path: { id } })}
              />
              <ActionButton
                label="Dismiss"
                title={`Dismiss ${which}`}
                run={(api) => api.call('POST /trips/{id}/dismiss', { path: { id } })}
              />
            </>
          );
        }}
      />
      <List
        title="Offered to drivers"
        empty="No open offers"
        isBrief
        everyMs={LIVE_MS}
        load={(api, page) => api.call('GET /trips', { query: { ...page, status: 'offered' } })}
        columns={{
          ...tripColumns,
          'Answer by': ({ answer_by }) =>
            answer_by ? (
              <>
                {soon(answer_by)} · <Countdown until={Date.parse(answer_by)} />
              </>
            ) : (
              'No deadline'
            ),
        }}
      />
      <FailedDeliveries />
    </Page>
  );
}
