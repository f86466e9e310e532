import { Alert, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Pin } from '../../shared/leaflet-map.js';
import { ActionButton } from '../parts/action-button.js';
import { isOpen, type Order } from './order-forms.js';

const CREDIT = '© OpenStreetMap contributors';

export function locatedText({ destination, located_by, geocoder_match }: Order): string {
  if (destination.latitude === null) return 'Not yet';
  if (located_by === 'earlier_delivery') return 'Where earlier deliveries were handed over';
  if (located_by === 'geocoder')
    return `Looked up as ${geocoder_match?.label ?? 'its address'} (${CREDIT})`;
  return 'By the coordinates given';
}

function doubtfulMatch(order: Order): Order['geocoder_match'] {
  const isUnsettled = isOpen(order) && order.destination.latitude === null;
  return isUnsettled && order.geocoder_match?.doubt ? order.geocoder_match : null;
}

export function matchPin(order: Order): Pin[] {
  const { latitude = null, longitude = null } = doubtfulMatch(order) ?? {};
  if (latitude === null || longitude === null) return [];
  return [{ kind: 'door', latitude, longitude, label: 'Doubtful match' }];
}

export function DoubtfulMatch({ order }: { order: Order }): ReactNode {
  const [pin] = matchPin(order);
  if (!pin) return null;
  const destination = { latitude: pin.latitude, longitude: pin.longitude };
  return (
    <Alert role="status" color="yellow" title="Is this the place?">
      <Stack gap="xs" align="flex-start">
        <Text size="sm">
          The nearest match is {order.geocoder_match?.label ?? 'on the map'} ({CREDIT}). It is not
          used until you confirm it. If it is wrong, edit the order.
        </Text>
        <ActionButton
          label="Confirm this place"
          run={(api) =>
            api.call('PATCH /delivery-orders/{id}', {
              path: { id: order.id },
              body: { destination },
            })
          }
        />
      </Stack>
    </Alert>
  );
}
