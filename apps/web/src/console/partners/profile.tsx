import type { Answer, Input } from '@doorstep/sdk';
import { SimpleGrid, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { Checkboxes } from '../parts/checkboxes.js';
import type { FormValues } from '../parts/form-values.js';
import { useSession } from '../session.js';

export type Provider = Answer<'GET /providers/{id}'>;
type Profile = NonNullable<Provider['profile']>;

const METHODS = allChoices<Profile['handoff_methods'][number]>()([
  'pin',
  'geofence_code',
  'doorstep_proof',
]);

/** What the form has no field for stays as it was, further areas among it. */
function profileOf(
  form: FormValues,
  { kind, profile }: Provider,
): NonNullable<Input<'PUT /providers/{id}/profile'>['body']> {
  if (kind === 'payment') {
    const currencies = form.list('currencies').map((code) => code.toUpperCase());
    return { ...profile, restrictions: { ...profile?.restrictions, currencies } };
  }
  const area = {
    latitude: form.number('latitude'),
    longitude: form.number('longitude'),
    radius_metres: form.number('radius'),
  };
  const reach = {
    ...profile,
    categories: form.list('categories'),
    areas: [area, ...(profile?.areas.slice(1) ?? [])],
  };
  if (kind === 'delivery')
    return { ...reach, handoff_methods: form.choices('handoff_methods', METHODS) };
  const standing_offer = { fee: form.amount('fee'), eta_minutes: form.number('minutes') };
  return { ...reach, handoff_methods: ['doorstep_proof'], standing_offer };
}

export function SetProfile({ provider }: { provider: Provider }): ReactNode {
  const { currency } = useSession().tenant;
  const { id, kind, profile } = provider;
  return (
    <ActionDialog
      label="Save"
      opener={profile ? 'Edit the profile' : 'Set the profile'}
      title={profile ? 'Edit the profile' : 'Set the profile'}
      look={profile ? 'plain' : 'main'}
      about="The provider is offered only work that fits this."
      isEdit
      run={async (api, form) => {
        const latest = await api.call('GET /providers/{id}', { path: { id } });
        const body = latest.profile
          ? { ...latest.profile, ...form.changes((each) => profileOf(each, latest)) }
          : profileOf(form, latest);
        return api.call('PUT /providers/{id}/profile', { path: { id }, body });
      }}
    >
      {kind === 'payment' ? (
        <TextInput
          name="currencies"
          label="Currencies"
          description="With commas between them"
          required
          defaultValue={profile?.restrictions.currencies.join(', ') ?? currency}
          data-autofocus
        />
      ) : (
        <Coverage {...provider} />
      )}
    </ActionDialog>
  );
}

function Coverage({ kind, profile }: Provider): ReactNode {
  const [area, offer] = [profile?.areas[0], profile?.standing_offer];
  const figure = (name: string, label: string, value?: number | string): ReactNode => (
    <TextInput name={name} label={label} type="number" step="any" required defaultValue={value} />
  );
  return (
    <>
      <TextInput
        name="categories"
        label="Categories"
        description="With commas between them, such as groceries, fuel"
        required
        defaultValue={profile?.categories.join(', ')}
        data-autofocus
      />
      <SimpleGrid cols={{ base: 1, xs: 3 }}>
        {figure('latitude', 'Latitude of its area', area?.latitude)}
        {figure('longitude', 'Longitude', area?.longitude)}
        {figure('radius', 'Radius in metres', area?.radius_metres)}
      </SimpleGrid>
      {kind === 'fleet' ? (
        <SimpleGrid cols={2}>
          {figure('fee', 'Fee for each leg', offer?.fee)}
          {figure('minutes', 'Minutes to the door', offer?.eta_minutes)}
        </SimpleGrid>
      ) : (
        <Checkboxes
          name="handoff_methods"
          options={METHODS}
          ticked={profile?.handoff_methods ?? ['pin']}
        />
      )}
    </>
  );
}
