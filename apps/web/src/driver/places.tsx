import { Button, Group, Stack, Text } from '@mantine/core';
import { IconNavigation, IconPhone } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { soon, streetLine } from '../shared/browser.js';
import { callLink } from '../shared/call-link.js';
import type { Order } from './shift/store.js';

const DIRECTIONS = 'https://www.google.com/maps/dir/?api=1&travelmode=driving&destination=';

/** `whose` tells the restaurant's buttons from the customer's. */
export function WayAndCall(props: {
  way: string | null;
  call: string | null;
  whose?: string;
}): ReactNode {
  const { way, call, whose } = props;
  const look = { component: 'a', variant: 'default' } as const;
  return (
    <Group grow gap="xs">
      {way && (
        <Button
          {...look}
          href={way}
          target="_blank"
          rel="noreferrer"
          aria-label={whose && `Directions to ${whose}`}
          leftSection={<IconNavigation size={18} />}
        >
          Directions
        </Button>
      )}
      {call && (
        <Button
          {...look}
          href={call}
          aria-label={whose && `Call ${whose}`}
          leftSection={<IconPhone size={18} />}
        >
          Call
        </Button>
      )}
    </Group>
  );
}

/** Work that an earlier version downloaded names no restaurant and no times. */
export function Collection({ order: { restaurant } }: { order: Partial<Order> }): ReactNode {
  if (!restaurant) return null;
  const { name, address } = restaurant;
  const place =
    address &&
    (address.latitude === null
      ? streetLine(address)
      : [address.latitude, address.longitude].join());
  return (
    <Stack gap={6} p="sm" bg="gray.0" bdrs="md">
      <div>
        <Text fw={600}>Pick up at {name}</Text>
        {address && <Text size="sm">{streetLine(address)}</Text>}
      </div>
      <WayAndCall
        way={place && DIRECTIONS + encodeURIComponent(place)}
        call={callLink(restaurant)}
        whose={name}
      />
    </Stack>
  );
}

export function Times({ order, hasLeft }: { order: Partial<Order>; hasLeft: boolean }): ReactNode {
  const times = [
    !hasLeft && order.ready_at && `Ready ${soon(order.ready_at)}`,
    order.promised_at && `Promised ${soon(order.promised_at)}`,
  ].filter(Boolean);
  if (times.length === 0) return null;
  return (
    <Text size="sm" fw={500} c={order.late ? 'red' : undefined}>
      {[...times, ...(order.late ? ['Late'] : [])].join(' · ')}
    </Text>
  );
}
