import type { Answer, Input } from '@doorstep/sdk';
import { Button, Checkbox, SimpleGrid, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import type { FormValues } from '../parts/form-values.js';
import { Facts, Panel } from '../parts/layout.js';

type Rules = Answer<'GET /loyalty/program'>;

function tiersOf(form: FormValues): Rules['tiers'] {
  return form.all('tier').flatMap((name, index) =>
    name
      ? {
          name,
          min_lifetime_points: Number(form.all('from')[index]),
          multiplier: form.all('multiplier')[index] ?? '',
        }
      : [],
  );
}

function rulesOf(form: FormValues): NonNullable<Input<'PUT /loyalty/program'>['body']> {
  return {
    enabled: form.isOn('enabled'),
    include_tips: form.isOn('tips'),
    points_per_unit: form.text('rate'),
    expire_after: form.optional('expiry') ?? null,
    claim_window: form.text('claims'),
    location_ids: form.optional('locations') ? form.list('locations') : undefined,
    tiers: tiersOf(form),
  };
}

export function Programme({ programme }: { programme: Rules }): ReactNode {
  const {
    enabled,
    points_per_unit,
    include_tips,
    expire_after,
    claim_window,
    location_ids,
    tiers,
  } = programme;
  return (
    <Panel
      title="Loyalty programme"
      actions={
        <ActionDialog
          label="Save"
          opener="Edit"
          title="Edit the loyalty programme"
          about="Applies from now on."
          isEdit
          run={async (api, form) =>
            api.call('PUT /loyalty/program', {
              body: { ...(await api.call('GET /loyalty/program')), ...form.changes(rulesOf) },
            })
          }
        >
          <Checkbox name="enabled" label="Members earn points" defaultChecked={enabled} />
          <Checkbox name="tips" label="Tips earn points" defaultChecked={include_tips} />
          <TextInput
            name="rate"
            label="Points for each unit spent"
            required
            defaultValue={points_per_unit}
          />
          <TextInput
            name="expiry"
            label="Points expire after"
            description="P12M is 12 months. Leave empty for never."
            defaultValue={expire_after ?? ''}
          />
          <TextInput
            name="claims"
            label="Time to claim a payment"
            description="P30D is 30 days"
            required
            defaultValue={claim_window}
          />
          <TextInput
            name="locations"
            label="Locations"
            description="Ids with commas between them. Leave empty for all."
            defaultValue={location_ids?.join(', ')}
          />
          <Tiers tiers={tiers} />
        </ActionDialog>
      }
    >
      <Facts
        of={{
          Earning: enabled ? 'On' : 'Off',
          'Points for each unit spent': points_per_unit,
          'Tips earn points': include_tips ? 'Yes' : 'No',
          'Points expire after': expire_after ?? 'Never',
          Locations: location_ids?.join(', ') || 'All',
          Tiers: tiers
            .map((tier) => `${tier.name} from ${tier.min_lifetime_points}, ×${tier.multiplier}`)
            .join('\n'),
        }}
      />
    </Panel>
  );
}

function Tiers({ tiers }: Pick<Rules, 'tiers'>): ReactNode {
  const [count, setCount] = useState(tiers.length);
  return (
    <>
      {Array.from({ length: count }, (_, index) => (
        <SimpleGrid key={index} cols={3}>
          <TextInput
            name="tier"
            label={`Tier ${index + 1}`}
            placeholder="Empty removes it"
            defaultValue={tiers[index]?.name}
          />
          <TextInput
            name="from"
            label="From points"
            type="number"
            defaultValue={tiers[index]?.min_lifetime_points}
          />
          <TextInput
            name="multiplier"
            label="Multiplier"
            defaultValue={tiers[index]?.multiplier ?? '1'}
          />
        </SimpleGrid>
      ))}
      <Button variant="light" onClick={() => setCount(count + 1)}>
        Add a tier
      </Button>
    </>
  );
}
