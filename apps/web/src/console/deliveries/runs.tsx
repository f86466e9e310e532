import { Checkbox, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { when, words } from '../parts/formatting.js';
import { Await, Link, Page, State } from '../parts/layout.js';
import { List } from '../parts/table.js';
import { all, LIVE_MS, useAnswer } from '../session.js';
import { DriverSelect, useDriverName } from './driver-select.js';

export function NewRun({ look }: { look: 'main' | 'plain' }): ReactNode {
  return (
    <ActionDialog
      label="Plan a run"
      look={look}
      run={(api, form) =>
        api.call('POST /runs', {
          body: { driver_id: form.text('driver'), delivery_order_ids: form.all('orders') },
        })
      }
    >
      <DriverSelect />
      <Stops />
    </ActionDialog>
  );
}

function Stops(): ReactNode {
  const nameOf = useDriverName();
  const answer = useAnswer(async (api) => {
    const lists = (['pending', 'assigned'] as const).map((status) =>
      all(api.each('GET /delivery-orders', { query: { status } })),
    );
    return (await Promise.all(lists)).flat();
  });
  return (
    <Await answer={answer}>
      {(orders) =>
        orders.length === 0 ? (
          <Text c="dimmed">No order is waiting.</Text>
        ) : (
          orders.map((order) => (
            <Checkbox
              key={order.id}
              name="orders"
              value={order.id}
              label={order.order_id}
              description={[
                order.destination.street,
                order.driver_id && `now with ${nameOf(order.driver_id)}`,
              ]
                .filter(Boolean)
                .join(', ')}
            />
          ))
        )
      }
    </Await>
  );
}

export default function Runs(): ReactNode {
  const nameOf = useDriverName();
  return (
    <Page title="Runs" about="Several stops for one driver." actions={<NewRun look="main" />}>
      <List
        title="All runs"
        empty="No runs yet"
        everyMs={LIVE_MS}
        load={(api, query) => api.call('GET /runs', { query })}
        columns={{
          Driver: (run) => nameOf(run.driver_id),
          Stops: (run) =>
            run.stops.map((stop, index) => (
              <div key={stop.delivery_order_id}>
                {index + 1}.{' '}
                <Link to="orders" id={stop.delivery_order_id}>
                  {stop.order_id}
                </Link>{' '}
                · {words(stop.status)}
              </div>
            )),
          Distance: (run) =>
            run.distance_metres === null ? null : `${(run.distance_metres / 1000).toFixed(1)} km`,
          Status: (run) => <State is={run.status} />,
          Planned: (run) => when(run.created_at),
        }}
        rowActions={({ id, status }) =>
          status === 'open' && (
            <ActionDialog
              label="Optimize"
              about="Puts the open stops in the shortest order, and tells the driver."
              run={(api) => api.call('POST /runs/{id}/optimize', { path: { id }, body: {} })}
            />
          )
        }
      />
    </Page>
  );
}
