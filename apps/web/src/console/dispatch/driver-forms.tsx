import type { Input, RowOf } from '@doorstep/sdk';
import { NativeSelect, SimpleGrid, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { NumberField } from '../parts/fields.js';
import type { FormValues } from '../parts/form-values.js';
import { optionsOf, words } from '../parts/formatting.js';

type Driver = RowOf<'GET /drivers'>;

const VEHICLES = allChoices<NonNullable<Driver['vehicle']>['type']>()([
  'on_foot',
  'bicycle',
  'scooter',
  'motorcycle',
  'car',
  'van',
]);

export function vehicleText({ vehicle }: Driver): string | null {
  if (!vehicle) return null;
  const { type, speed_kmh, capacity } = vehicle;
  const load = capacity === 1 ? '1 order' : `${capacity} orders`;
  return [words(type), speed_kmh && `${speed_kmh} km/h`, load].filter(Boolean).join(', ');
}

function detailsOf(form: FormValues): Omit<Input<'POST /drivers'>['body'], 'id'> {
  const [type] = form.choices('vehicle', VEHICLES);
  const [speed_kmh, capacity] = [form.optionalNumber('speed'), form.optionalNumber('capacity')];
  const hasVehicle = (type ?? speed_kmh ?? capacity) !== undefined;
  return {
    name: form.text('name'),
    phone: form.optional('phone') ?? null,
    vehicle: hasVehicle ? { type, speed_kmh, capacity } : null,
  };
}

function Details({ driver }: { driver?: Driver }): ReactNode {
  const usual = 'Usual for the vehicle';
  return (
    <>
      <TextInput name="name" label="Name" required defaultValue={driver?.name} data-autofocus />
      <TextInput name="phone" label="Phone" type="tel" defaultValue={driver?.phone ?? ''} />
      <SimpleGrid cols={{ base: 1, xs: 3 }}>
        <NativeSelect
          name="vehicle"
          label="Vehicle"
          data={[{ value: '', label: 'Not given' }, ...optionsOf(VEHICLES)]}
          defaultValue={driver?.vehicle?.type}
        />
        <NumberField
          name="speed"
          label="Average km/h"
          placeholder={usual}
          initial={driver?.vehicle?.speed_kmh}
        />
        <NumberField
          name="capacity"
          label="Orders at once"
          placeholder={usual}
          initial={driver?.vehicle?.capacity}
        />
      </SimpleGrid>
    </>
  );
}

export function AddDriver(): ReactNode {
  return (
    <ActionDialog
      label="Add a driver"
      look="main"
      run={(api, form) =>
        api.call('POST /drivers', { body: { id: form.text('id'), ...detailsOf(form) } })
      }
    >
      <Details />
      <TextInput name="id" label="Id" description="Short and lasting, such as north-1" required />
    </ActionDialog>
  );
}

export function EditDriver({ driver, look }: { driver: Driver; look?: 'plain' }): ReactNode {
  return (
    <ActionDialog
      label="Edit"
      title={`Edit ${driver.name}`}
      look={look}
      isEdit
      run={(api, form) =>
        api.call('PATCH /drivers/{id}', { path: { id: driver.id }, body: form.changes(detailsOf) })
      }
    >
      <Details driver={driver} />
    </ActionDialog>
  );
}
