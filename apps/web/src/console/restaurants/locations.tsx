import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { when } from '../parts/formatting.js';
import { Await, Link, Page, State, Totals } from '../parts/layout.js';
import { List, useFilter } from '../parts/table.js';
import { all, LIVE_MS, useAnswer, useSession } from '../session.js';
import { Import } from './import.js';

export default function Locations(): ReactNode {
  const { tenant } = useSession();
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
          {filter}
          <Import route="POST /locations/import" what="locations" />
          <ActionDialog
            label="Add a location"
            look="main"
            run={(api, form) =>
              api.call('POST /locations', {
                body: {
                  id: form.text('id'),
                  name: form.text('name'),
                  time_zone: form.text('zone'),
                },
              })
            }
          >
            <TextInput name="name" label="Name" required data-autofocus />
            <TextInput
              name="id"
              label="Id"
              description="Short and lasting, such as north"
              required
            />
            <TextInput name="zone" label="Time zone" required defaultValue={tenant.time_zone} />
          </ActionDialog>
        </>
      }
    >
      <Await answer={rollout}>
        {({ locations, behind }) => (
          <Totals of={{ Locations: locations, 'Up to date': locations - behind, Behind: behind }} />
        )}
      </Await>
      <List
        filter={which}
        title="Menus at the tills"
        empty="No locations found"
        everyMs={LIVE_MS}
        load={(api, page) =>
          api.call('GET /locations', { query: { ...page, behind: which && 'true' } })
        }
        columns={{
          Location: (place) => `${place.name} (${place.id})`,
          'Time zone': (place) => place.time_zone,
          'In force': (place) => release(place.release_id),
          Loaded: (place) => release(place.acknowledged_release_id),
          'Loaded at': (place) => when(place.acknowledged_at),
          Status: (place) => <State is={place.behind ? 'behind' : 'up_to_date'} />,
        }}
      />
    </Page>
  );
}
