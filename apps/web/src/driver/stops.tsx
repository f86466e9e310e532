import { Alert, Badge, Button, Card, Group, Stack, Text, ThemeIcon, Title } from '@mantine/core';
import { IconCoffee } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { clockTime, streetLine } from '../shared/browser.js';
import { callLink } from '../shared/call-link.js';
import { useAction } from '../shared/hooks.js';
import { Empty, Loading, Problem } from '../shared/states.js';
import { StatusBadge } from '../shared/status-badge.js';
import { Contents } from './contents.js';
import { Collection, Times, WayAndCall } from './places.js';
import { ShiftCard } from './shift-card.js';
import { acknowledgeCancellation, hasLeft, leave, stopsOf } from './shift/actions.js';
import type { Order, Snapshot } from './shift/store.js';
import { Trips } from './trips.js';

export function Address({ order: { customer, destination } }: { order: Order }): ReactNode {
  return (
    <div>
      <Text fw={600} size="lg">
        {customer.name ?? 'No name given'}
      </Text>
      <Text>{streetLine(destination) || 'No address given'}</Text>
      {destination.instructions && (
        <Text c="dimmed" size="sm">
          {destination.instructions}
        </Text>
      )}
    </div>
  );
}

export function Stops({
  shift,
  isOffline,
  onDoor,
}: {
  shift: Snapshot;
  isOffline: boolean;
  onDoor: (order: Order) => void;
}): ReactNode {
  const { run, error } = useAction();
  if (!shift.work) return <Loading height={160} />;
  const stops = stopsOf(shift);
  const cancelled = shift.work.cancelled_orders.filter(({ id }) => shift.progress[id] !== 'ended');
  return (
    <Stack>
      <Title order={1} size="h3">
        {shift.work.driver.name}
      </Title>
      <Trips facts={shift} isOffline={isOffline} />
      <ShiftCard facts={shift} />
      <Problem error={error} />
      {cancelled.map((order) => (
        <Alert key={order.id} color="red" title={`Order ${order.order_id} is cancelled`}>
          <Button variant="default" onClick={() => run(() => acknowledgeCancellation(order))}>
            I have seen this
          </Button>
        </Alert>
      ))}
      {stops.length === 0 && (
        <Empty icon={<IconCoffee />} title="No stops">
          New work shows up here by itself.
        </Empty>
      )}
      {stops.map((order, at) => {
        const isMoving = hasLeft(shift, order);
        return (
          <Card key={order.id} component="section" aria-label={`Order ${order.order_id}`}>
            <Stack gap="sm">
              <Group gap="xs" wrap="nowrap">
                <ThemeIcon radius="xl" fw={700}>
                  {at + 1}
                </ThemeIcon>
                <Text c="dimmed" size="sm" flex={1} miw={0}>
                  {order.order_id}
                  {order.requested_at && `, for ${clockTime(order.requested_at)}`}
                </Text>
                {order.kind === 'pickup' && (
                  <Badge variant="light" color="yellow">
                    Pickup
                  </Badge>
                )}
                <StatusBadge status={isMoving ? 'in_transit' : 'assigned'} />
              </Group>
              <Times order={order} hasLeft={isMoving} />
              {!isMoving && <Collection order={order} />}
              <Address order={order} />
              <Contents order={order} currency={shift.work?.currency} />
              <WayAndCall way={order.directions_url} call={callLink(order.customer)} />
              <Button
                size="lg"
                variant={isMoving ? 'filled' : 'light'}
                onClick={() => (isMoving ? onDoor(order) : run(() => leave(order)))}
              >
                {isMoving ? 'I am at the door' : 'Set off'}
              </Button>
            </Stack>
          </Card>
        );
      })}
    </Stack>
  );
}
