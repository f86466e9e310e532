import type { Schemas } from '@doorstep/sdk';
import { Radio, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { NumberField } from '../parts/fields.js';
import type { FormValues } from '../parts/form-values.js';
import { words } from '../parts/formatting.js';
import { Await, Facts, Panel } from '../parts/layout.js';
import { LIVE_MS, useAnswer } from '../session.js';

type Policy = Schemas['DispatchPolicy'];

const MODES = allChoices<Policy['mode']>()(['manual', 'suggest', 'automatic']);
const MEANINGS: Readonly<Record<Policy['mode'], string>> = {
  manual: 'You assign every order.',
  suggest: 'The planner suggests trips, and you assign or dismiss each.',
  automatic: 'The planner offers trips to drivers on shift. What you assign yourself stays.',
};

function policyOf(form: FormValues): Policy {
  return {
    mode: form.choice('mode', MODES),
    answer_seconds: form.number('answer_seconds'),
    pickup_minutes: form.number('pickup_minutes'),
    dropoff_minutes: form.number('dropoff_minutes'),
  };
}

export function PolicyPanel(): ReactNode {
  const answer = useAnswer((api) => api.call('GET /dispatch-policy'), 5 * LIVE_MS);
  return (
    <Panel title="Policy" actions={answer.value && <EditPolicy policy={answer.value} />}>
      <Await answer={answer}>
        {(policy) => (
          <>
            <Facts
              of={{
                Mode: words(policy.mode),
                'Time to accept': `${policy.answer_seconds} s`,
                'At the counter': `${policy.pickup_minutes} min`,
                'At a door': `${policy.dropoff_minutes} min`,
              }}
            />
            <Text size="sm" c="dimmed">
              {MEANINGS[policy.mode]}
            </Text>
          </>
        )}
      </Await>
    </Panel>
  );
}

function EditPolicy({ policy }: { policy: Policy }): ReactNode {
  return (
    <ActionDialog
      label="Save"
      opener="Edit"
      title="Edit the dispatch policy"
      isEdit
      run={(api, form) => api.call('PUT /dispatch-policy', { body: form.changes(policyOf) })}
    >
      <Radio.Group name="mode" label="Mode" defaultValue={policy.mode}>
        <Stack gap="xs" mt="xs">
          {MODES.map((mode) => (
            <Radio key={mode} value={mode} label={words(mode)} description={MEANINGS[mode]} />
          ))}
        </Stack>
      </Radio.Group>
      <SimpleGrid cols={{ base: 1, xs: 3 }}>
        <NumberField
          name="answer_seconds"
          label="Seconds to accept"
          required
          initial={policy.answer_seconds}
        />
        <NumberField
          name="pickup_minutes"
          label="Minutes at the counter"
          required
          initial={policy.pickup_minutes}
        />
        <NumberField
          name="dropoff_minutes"
          label="Minutes at a door"
          required
          initial={policy.dropoff_minutes}
        />
      </SimpleGrid>
    </ActionDialog>
  );
}
