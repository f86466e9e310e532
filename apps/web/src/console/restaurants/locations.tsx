import { Anchor } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Download } from '../parts/action-dialog.js';
import { when } from '../parts/formatting.js';
import { Await, Link, Page, State, Totals } from '../parts/layout.js';
import { List, Search, useFilter } from '../parts/table.js';
import { all, LIVE_MS, useAnswer } from '../session.js';
import { Import } from './import.js';
import { AddLocation, EditLocation } from './location-form.js';
import { MissingAllergens } from './missing-allergens.js';

export default function Locations(): ReactNode {
  const [search, setSearch] = useState<string>();
  const [which, filter] = useFilter('Locations', ['behind']);
  const rollout = useAnswer((api) => api.call('GET /menu/rollout'), LIVE_MS);
  const releases = useAnswer((api) => all(api.each('GET /menu/releases')));
  const release = (id: string | null): ReactNode =>
    id && (
      <Link to="releases" id={id}>
        {releases.value?.find((each) => each.id === id)?.name ?? 'Release'}
      </Link>
    );
  return (
    <Page
      title="Locations"
      about="A location is behind until its tills have loaded the menu in force."
      actions={
        <>
          <Search label="Find a location" onSearch={setSearch} />
          {filter}
          <Import route="POST /locations/import" what="locations" />
          <Download label="Export" path="/menu/locations/export" name="locations.csv" />
          <AddLocation />
        </>
      }
    >
      <Await answer={rollout}>
        {({ locations, behind }) => (
          <Totals of={{ Locations: locations, 'Up to date': locations - behind, Behind: behind }} />
        )}
      </Await>
      <MissingAllergens />
      <List
        filter={[which, search].join()}
        title="Menus at the tills"
        empty="No locations found"
        everyMs={LIVE_MS}
        load={(api, page) =>
          api.call('GET /locations', { query: { ...page, search, behind: which && 'true' } })
        }
        columns={{
          Location: (place) => `${place.name} (${place.id})`,
          Address: ({ address }) =>
            address &&
            `${address.street}, ${address.city}${address.latitude === null ? ' (no coordinates)' : ''}`,
          Phone: ({ phone, phone_dialable }) =>
            phone_dialable ? (
              <Anchor href={`tel:${phone_dialable}`} inherit>
                {phone}
              </Anchor>
            ) : (
              phone
            ),
          'Time zone': (place) => place.time_zone,
          'In force': (place) => release(place.release_id),
          Loaded: (place) => release(place.acknowledged_release_id),
          'Loaded at': (place) => when(place.acknowledged_at),
          Status: (place) => <State is={place.behind ? 'behind' : 'up_to_date'} />,
        }}
        rowActions={(place) => <EditLocation place={place} />}
      />
    </Page>
  );
}
