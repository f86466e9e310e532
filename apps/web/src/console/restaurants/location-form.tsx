import type { RowOf } from '@doorstep/sdk';
import { SimpleGrid, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import type { FormValues } from '../parts/form-values.js';
import { useSession } from '../session.js';

type Place = RowOf<'GET /locations'>;
type Address = NonNullable<Place['address']>;

function positionOf(form: FormValues): Pick<Address, 'latitude' | 'longitude'> {
  const degrees = (name: string): number | null => {
    const typed = form.optional(name);
    if (typed === undefined) return null;
    const value = Number(typed.replace(',', '.').replace('−', '-'));
    if (Number.isNaN(value)) throw new Error(`Write the ${name} as a number, such as 39.1105.`);
    return value;
  };
  return { latitude: degrees('latitude'), longitude: degrees('longitude') };
}

function addressOf(form: FormValues): Address | null {
  const address = {
    street: form.text('street'),
    city: form.text('city'),
    region: form.optional('region') ?? null,
    postal_code: form.optional('postal_code') ?? null,
    instructions: form.optional('instructions') ?? null,
    ...positionOf(form),
  };
  return Object.values(address).some(Boolean) ? address : null;
}

function placeOf(form: FormValues): Pick<Place, 'name' | 'time_zone' | 'phone' | 'address'> {
  return {
    name: form.text('name'),
    time_zone: form.text('zone'),
    phone: form.optional('phone') ?? null,
    address: addressOf(form),
  };
}

export function AddLocation(): ReactNode {
  return (
    <ActionDialog
      label="Add a location"
      look="main"
      run={(api, form) =>
        api.call('POST /locations', { body: { id: form.text('id'), ...placeOf(form) } })
      }
    >
      <LocationFields />
    </ActionDialog>
  );
}

export function EditLocation({ place }: { place: Place }): ReactNode {
  return (
    <ActionDialog
      label="Save"
      opener="Edit"
      title={`Edit ${place.name}`}
      isEdit
      run={(api, form) =>
        api.call('PATCH /locations/{id}', { path: { id: place.id }, body: form.changes(placeOf) })
      }
    >
      <LocationFields place={place} />
    </ActionDialog>
  );
}

function LocationFields({ place }: { place?: Place }): ReactNode {
  const { tenant } = useSession();
  const field = (name: keyof Address, label: string): ReactNode => (
    <TextInput name={name} label={label} defaultValue={place?.address?.[name] ?? ''} />
  );
  return (
    <>
      <TextInput name="name" label="Name" required defaultValue={place?.name} data-autofocus />
      {!place && (
        <TextInput name="id" label="Id" description="Short and lasting, such as north" required />
      )}
      <SimpleGrid cols={2}>
        <TextInput
          name="zone"
          label="Time zone"
          required
          defaultValue={place?.time_zone ?? tenant.time_zone}
        />
        <TextInput name="phone" label="Phone" type="tel" defaultValue={place?.phone ?? ''} />
        {field('street', 'Street')}
        {field('city', 'City')}
        {field('region', 'Region')}
        {field('postal_code', 'Postal code')}
        {field('latitude', 'Latitude')}
        {field('longitude', 'Longitude')}
      </SimpleGrid>
      {field('instructions', 'Instructions for drivers')}
    </>
  );
}
