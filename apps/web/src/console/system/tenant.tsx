import type { Input } from '@doorstep/sdk';
import { Autocomplete, Checkbox, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import type { FormValues } from '../parts/form-values.js';
import { Facts, Panel } from '../parts/layout.js';
import { useSession } from '../session.js';

function settingsOf(form: FormValues): NonNullable<Input<'PATCH /tenants/{id}'>['body']> {
  return {
    name: form.text('name'),
    time_zone: form.text('zone'),
    country: form.optional('country')?.toUpperCase() ?? null,
    order_numbers: form.isOn('per_location') ? 'per_location' : 'chain_wide',
  };
}

export function Tenant(): ReactNode {
  const { tenant, setTenant } = useSession();
  const isPerLocation = tenant.order_numbers === 'per_location';
  return (
    <Panel
      title="Your business"
      actions={
        <ActionDialog
          label="Save"
          opener="Edit"
          title="Edit your business"
          isEdit
          run={async (api, form) => {
            const body = form.changes(settingsOf);
            setTenant(await api.call('PATCH /tenants/{id}', { path: { id: tenant.id }, body }));
          }}
        >
          <TextInput name="name" label="Name" required defaultValue={tenant.name} data-autofocus />
          <Autocomplete
            name="zone"
            label="Time zone"
            required
            limit={8}
            data={Intl.supportedValuesOf('timeZone')}
            defaultValue={tenant.time_zone}
          />
          <TextInput
            name="country"
            label="Country"
            description="Two letters, such as US. Its phone numbers need no country code."
            defaultValue={tenant.country ?? ''}
          />
          <Checkbox
            name="per_location"
            label="Each location numbers its own online orders"
            description="Order 1001 at two locations is then two orders, and never one that moved."
            defaultChecked={isPerLocation}
          />
        </ActionDialog>
      }
    >
      <Facts
        of={{
          'Time zone': tenant.time_zone,
          Currency: tenant.currency,
          Country: tenant.country,
          'Online order numbers': isPerLocation ? 'Per location' : 'One series for the chain',
        }}
      />
    </Panel>
  );
}
