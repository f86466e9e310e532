import type { Schemas } from '@doorstep/sdk';
import { Checkbox, Fieldset, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { TimeInput } from '../parts/fields.js';
import { soon } from '../parts/formatting.js';
import { Await, Link, State } from '../parts/layout.js';
import { List, useFilter } from '../parts/table.js';
import { useDriverName } from '../deliveries/driver-select.js';
import { LIVE_MS } from '../session.js';
import { useRestaurantName, useRestaurants } from './restaurants.js';

export type Shift = Schemas['Shift'];

export function GiveShift(props: { id: string; name: string; look?: 'plain' }): ReactNode {
  return (
    <ActionDialog
      label="Give a shift"
      title={`Give a shift to ${props.name}`}
      look={props.look}
      run={async (api, form) => {
        const location_ids = form.all('restaurants');
        if (location_ids.length === 0) throw new Error('Tick at least one restaurant.');
        return api.call('POST /drivers/{id}/shifts', {
          path: { id: props.id },
          body: {
            location_ids,
            starts_at: form.instant('starts_at'),
            ends_at: form.instant('ends_at'),
          },
        });
      }}
    >
      <RestaurantBoxes />
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <TimeInput name="starts_at" label="Start" description="Now, if left empty" />
        <TimeInput name="ends_at" label="End" description="After 24 hours at most, if left empty" />
      </SimpleGrid>
    </ActionDialog>
  );
}

function RestaurantBoxes(): ReactNode {
  return (
    <Fieldset legend="Restaurants">
      <Await answer={useRestaurants()}>
        {(restaurants) => (
          <SimpleGrid
            cols={{ base: 1, xs: 2 }}
            spacing="xs"
            p={4}
            mah={240}
            style={{ overflowY: 'auto' }}
          >
            {restaurants.length === 0 && <Text size="sm">Add one under Locations first.</Text>}
            {restaurants.map(({ id, name }) => (
              <Checkbox
                key={id}
                name="restaurants"
                value={id}
                label={name}
                defaultChecked={restaurants.length === 1}
              />
            ))}
          </SimpleGrid>
        )}
      </Await>
    </Fieldset>
  );
}

/** One driver's shifts, or else everyone's, starting with those that are on. */
export function Shifts({ driverId }: { driverId?: string }): ReactNode {
  const [nameOf, restaurantOf] = [useDriverName(), useRestaurantName()];
  const [status, filter] = useFilter(
    'Shifts',
    ['on', 'scheduled', 'ended'],
    driverId ? undefined : 'on',
  );
  return (
    <List
      title="Shifts"
      empty={status === 'on' ? 'Nobody is on shift' : 'No shifts'}
      isBrief
      filter={status}
      actions={filter}
      everyMs={LIVE_MS}
      load={(api, page) =>
        api.call('GET /shifts', { query: { ...page, status, driver_id: driverId } })
      }
      columns={{
        Driver: (shift) => (
          <Link to="drivers" id={shift.driver_id}>
            {nameOf(shift.driver_id)}
          </Link>
        ),
        Status: (shift) => <State is={shift.status === 'on' ? 'on_shift' : shift.status} />,
        At: (shift) => shift.location_ids.map(restaurantOf).join(', '),
        Start: (shift) => soon(shift.starts_at),
        End: (shift) => soon(shift.ends_at),
        'Last seen': (shift) => soon(shift.position?.recorded_at),
        Cash: ({ id, driver_id, status: stage, cashed_up_at }) =>
          stage === 'scheduled' ? null : (
            <Link to="drivers" id={`${driver_id}/${id}`}>
              {cashed_up_at ? 'Cashed up' : 'Cash up'}
            </Link>
          ),
      }}
      rowActions={(shift) => <ShiftActions shift={shift} name={nameOf(shift.driver_id) ?? ''} />}
    />
  );
}

function ShiftActions({ shift, name }: { shift: Shift; name: string }): ReactNode {
  const path = { id: shift.id };
  return (
    <>
      {shift.status === 'on' && (
        <ActionDialog
          label="End the shift"
          title={`End the shift of ${name}`}
          about="The planner gives them no more trips, and their phone stops reporting where it is."
          run={(api) => api.call('POST /shifts/{id}/end', { path })}
        />
      )}
      {shift.status === 'scheduled' && (
        <ActionDialog
          label="Cancel the shift"
          title={`Cancel the shift of ${name}`}
          about={`It would start at ${soon(shift.starts_at)}.`}
          isGrave
          run={(api) => api.call('DELETE /shifts/{id}', { path })}
        />
      )}
    </>
  );
}
