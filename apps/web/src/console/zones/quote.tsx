import type { Position } from '@doorstep/kernel';
import { Checkbox, SimpleGrid, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Area, Pin } from '../../shared/leaflet-map.js';
import { MapView } from '../../shared/map.js';
import { useRestaurantName } from '../dispatch/restaurants.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { AmountInput, TimeInput } from '../parts/fields.js';
import { price, soon, words } from '../parts/formatting.js';
import { Facts } from '../parts/layout.js';
import { useSession } from '../session.js';
import type { Site } from './zone-forms.js';

export function TryQuote({ site, areas }: { site: Site; areas: readonly Area[] }): ReactNode {
  const { currency } = useSession().tenant;
  const restaurantOf = useRestaurantName();
  return (
    <ActionDialog
      label="Try a quote"
      look="plain"
      about="Click the map or give a place, and see what a checkout would be told. No order is made."
      run={(api, form) =>
        api.call('POST /delivery-quotes', {
          body: {
            location_id: form.isOn('any') ? undefined : site.path.location_id,
            destination: {
              street: form.optional('street'),
              city: form.optional('city'),
              latitude: form.optionalNumber('latitude'),
              longitude: form.optionalNumber('longitude'),
            },
            order_value: form.amount('order_value') || undefined,
            requested_at: form.instant('requested_at'),
          },
        })
      }
      show={(quote) => (
        <Facts
          of={{
            Restaurant: restaurantOf(quote.location_id),
            Zone: quote.zone,
            Fee: price(quote.fee, currency),
            'Minimum order': quote.minimum_order && price(quote.minimum_order, currency),
            Ready: soon(quote.ready_at),
            Promised: soon(quote.promised_at),
          }}
        />
      )}
    >
      <Place centre={site.centre} areas={areas} />
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TextInput name="street" label="Street" />
        <TextInput name="city" label="City" />
        <AmountInput name="order_value" label="Order value" />
        <TimeInput name="requested_at" label="Wanted at" />
      </SimpleGrid>
      <Checkbox name="any" label="From whichever restaurant is soonest" />
    </ActionDialog>
  );
}

function Place({ centre, areas }: { centre: Pin; areas: readonly Area[] }): ReactNode {
  const [typed, setTyped] = useState({ latitude: '', longitude: '' });
  const place = { latitude: parseFloat(typed.latitude), longitude: parseFloat(typed.longitude) };
  const isPlace = Math.abs(place.latitude) <= 90 && Math.abs(place.longitude) <= 180;
  const pick = ({ latitude, longitude }: Position): void =>
    setTyped({ latitude: latitude.toFixed(6), longitude: longitude.toFixed(6) });
  return (
    <>
      <MapView
        label="Map to pick a place on"
        height={240}
        pins={[centre]}
        areas={areas}
        corners={isPlace ? [place] : []}
        onPick={pick}
      />
      <SimpleGrid cols={2}>
        {(['latitude', 'longitude'] as const).map((name) => (
          <TextInput
            key={name}
            name={name}
            label={words(name)}
            type="number"
            step="any"
            value={typed[name]}
            onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
          />
        ))}
      </SimpleGrid>
    </>
  );
}
