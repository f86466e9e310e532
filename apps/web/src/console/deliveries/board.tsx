import type { DoorstepClient } from '@doorstep/sdk';
import { Badge, Card, Group, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { clockTime } from '../../shared/browser.js';
import type { Pin } from '../../shared/leaflet-map.js';
import { restaurantPin, useRestaurants } from '../dispatch/restaurants.js';
import type { Shift } from '../dispatch/shifts.js';
import { Alerts } from '../dispatch/timing.js';
import { soon, words } from '../parts/formatting.js';
import { Await, Link, Page, Panel, State } from '../parts/layout.js';
import { LIVE_MS, useAnswer } from '../session.js';
import { useDriverName, useShiftsOn } from './driver-select.js';
import { Assign, doorPin, driverPin, NewOrder, type Order } from './order-forms.js';
import { NewRun } from './runs.js';
import { SteadyMap } from './steady-map.js';

const LANES = [
  { title: 'Waiting', query: { status: 'pending' } },
  { title: 'Assigned', query: { status: 'assigned' } },
  { title: 'On the way', query: { status: 'in_transit' } },
  { title: 'Flagged', query: { flagged: 'true' } },
] as const;

function loadLanes(
  api: DoorstepClient,
): Promise<{ title: string; orders: Order[]; hasMore: boolean }[]> {
  return Promise.all(
    LANES.map(async ({ title, query }) => {
      const page = await api.call('GET /delivery-orders', { query: { ...query, limit: 100 } });
      return { title, orders: page.data.toReversed(), hasMore: page.next_cursor !== null };
    }),
  );
}

/** Each driver is where they were last seen, on an order or on their shift. */
function pinsOf(
  orders: Order[],
  shifts: Shift[],
  nameOf: (id: string | null) => string | null,
): Pin[] {
  const sightings = [
    ...orders,
    ...shifts.map((shift) => ({ ...shift, last_position: shift.position })),
  ];
  const seenAt = (each: Pick<Order, 'last_position'>): string =>
    each.last_position?.recorded_at ?? '';
  const oldestFirst = sightings.sort((a, b) => seenAt(a).localeCompare(seenAt(b)));
  const drivers = new Map(
    oldestFirst.map((each) => [each.driver_id, driverPin(each, nameOf(each.driver_id))]),
  );
  return [...[...drivers.values()].flat(), ...orders.flatMap(doorPin)];
}

/** A chain's other restaurants may be far from where anything is happening. */
function isBusy(lanes: { orders: Order[] }[], locationId: string): boolean {
  return lanes.some(({ orders }) => orders.some((order) => order.location_id === locationId));
}

export default function Board(): ReactNode {
  const lanes = useAnswer(loadLanes, LIVE_MS);
  const nameOf = useDriverName();
  const shifts = useShiftsOn();
  const restaurants = useRestaurants().value ?? [];
  return (
    <Page
      title="Board"
      about="Open deliveries, as they happen."
      actions={
        <>
          <NewRun look="plain" />
          <NewOrder />
        </>
      }
    >
      <Await answer={lanes}>
        {(found) => (
          <>
            <Card padding={0}>
              <SteadyMap
                label="Map of open deliveries"
                height={320}
                pins={[
                  ...pinsOf(
                    found.slice(0, -1).flatMap(({ orders }) => orders),
                    shifts,
                    nameOf,
                  ),
                  ...restaurants.flatMap((restaurant) =>
                    restaurantPin(restaurant).map((pin) => ({
                      ...pin,
                      isBackdrop: !isBusy(found, restaurant.id),
                    })),
                  ),
                ]}
              />
            </Card>
            <SimpleGrid cols={{ base: 1, xs: 2, lg: 4 }}>
              {found.map(({ title, orders, hasMore }) => (
                <Panel
                  key={title}
                  title={title}
                  actions={
                    <Badge variant="default">
                      {orders.length}
                      {hasMore && '+'}
                    </Badge>
                  }
                >
                  {orders.length === 0 && (
                    <Text c="dimmed" size="sm">
                      None at the moment.
                    </Text>
                  )}
                  {hasMore && <Link to="orders">Older ones are in Orders</Link>}
                  {orders.map((order) => (
                    <OrderCard key={order.id} order={order} driver={nameOf(order.driver_id)} />
                  ))}
                </Panel>
              ))}
            </SimpleGrid>
          </>
        )}
      </Await>
    </Page>
  );
}

function OrderCard({ order, driver }: { order: Order; driver: string | null }): ReactNode {
  const issue = order.issues.at(-1);
  return (
    <Card component="article" aria-label={`Order ${order.order_id}`} padding="sm" bg="gray.0">
      <Stack gap={4}>
        <Group justify="space-between" gap="xs">
          <Link to="orders" id={order.id}>
            {order.order_id}
          </Link>
          <Text size="xs" c="dimmed">
            {order.eta ? `ETA ${soon(order.eta)}` : clockTime(order.created_at)}
          </Text>
        </Group>
        <Text size="sm" fw={500}>
          {order.customer.name}
        </Text>
        <Text size="sm" c="dimmed">
          {order.destination.street}
        </Text>
        {order.promised_at && (
          <Text size="xs" c="dimmed">
            Promised {soon(order.promised_at)}
          </Text>
        )}
        <Group gap={4}>
          <Alerts order={order} />
        </Group>
        {order.missing.length > 0 && (
          <Text size="xs" c="red">
            Lacks: {order.missing.map(words).join(', ')}
          </Text>
        )}
        {issue && (
          <Badge variant="light" color="red">
            {words(issue.type)}
          </Badge>
        )}
        <Group justify="space-between" gap="xs">
          <Text size="sm">{driver}</Text>
          {order.ended_at || order.delivered_at ? (
            <State is={order.status} />
          ) : (
            <Assign order={order} />
          )}
        </Group>
      </Stack>
    </Card>
  );
}
