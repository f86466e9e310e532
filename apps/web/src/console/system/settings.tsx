import type { Input, Schemas } from '@doorstep/sdk';
import { Checkbox, NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import type { FormValues } from '../parts/form-values.js';
import { optionsOf, words } from '../parts/formatting.js';
import { Await, Facts, Page, Panel, Secret } from '../parts/layout.js';
import { nullOn, useAnswer, useSession } from '../session.js';
import { Programme } from './programme.js';
import { Tenant } from './tenant.js';

const TOKENS = allChoices<Schemas['ProofPolicy']['token']>()(['static', 'typed', 'rotating']);
const SIGNATURES = allChoices<Schemas['ProofPolicy']['customer_signature']>()([
  'none',
  'device_key',
  'passkey',
]);
const DEMANDS = [
  ['online_only', 'Made online'],
  ['opened_by_customer', 'Opened by the customer'],
  ['requires_evidence', 'A photo or signature'],
  ['requires_ranging', 'A measured distance'],
] as const;

export default function Settings(): ReactNode {
  const { tenant, canWrite } = useSession();
  const policy = useAnswer((api) => api.call('GET /proof-policy'));
  const programme = useAnswer((api) => api.call('GET /loyalty/program'));
  return (
    <Page title="Settings" about={tenant.name}>
      <Tenant />
      <Await answer={policy}>{(value) => <Policy policy={value} />}</Await>
      <Await answer={programme}>{(value) => <Programme programme={value} />}</Await>
      {canWrite && <Notifications />}
    </Page>
  );
}

function policyOf(form: FormValues): NonNullable<Input<'PUT /proof-policy'>['body']> {
  return {
    token: form.choice('token', TOKENS),
    customer_signature: form.choice('signature', SIGNATURES),
    max_distance_metres: form.optionalNumber('distance'),
    ...Object.fromEntries(DEMANDS.map(([name]) => [name, form.isOn(name)])),
  };
}

function Policy({ policy }: { policy: Schemas['ProofPolicy'] }): ReactNode {
  return (
    <Panel
      title="What a proof must show"
      actions={
        <ActionDialog
          label="Save"
          opener="Edit"
          title="Edit the proof policy"
          isEdit
          run={async (api, form) =>
            api.call('PUT /proof-policy', {
              body: { ...(await api.call('GET /proof-policy')), ...form.changes(policyOf) },
            })
          }
        >
          <NativeSelect
            name="token"
            label="Weakest code"
            data={optionsOf(TOKENS)}
            defaultValue={policy.token}
            data-autofocus
          />
          <NativeSelect
            name="signature"
            label="Customer’s signature"
            data={optionsOf(SIGNATURES)}
            defaultValue={policy.customer_signature}
          />
          {DEMANDS.map(([name, label]) => (
            <Checkbox key={name} name={name} label={label} defaultChecked={policy[name]} />
          ))}
          <TextInput
            name="distance"
            label="Greatest distance in metres"
            type="number"
            step="any"
            defaultValue={policy.max_distance_metres ?? ''}
          />
        </ActionDialog>
      }
    >
      <Facts
        of={{
          'Weakest code': words(policy.token),
          'Customer’s signature': words(policy.customer_signature),
          ...Object.fromEntries(
            DEMANDS.map(([name, label]) => [label, policy[name] ? 'Required' : 'Optional']),
          ),
          'Greatest distance in metres': policy.max_distance_metres,
        }}
      />
    </Panel>
  );
}

function Notifications(): ReactNode {
  const answer = useAnswer((api) => api.call('GET /notification-webhook').catch(nullOn(404)));
  return (
    <Await answer={answer}>
      {(webhook) => (
        <Panel
          title="Messages to customers"
          actions={
            <>
              {webhook && (
                <ActionDialog
                  label="Go back to email"
                  run={(api) => api.call('DELETE /notification-webhook')}
                />
              )}
              <ActionDialog
                label="Set a webhook"
                about="Your own service gets each message, signed with a new secret, and passes it on."
                run={(api, form) =>
                  api.call('PUT /notification-webhook', { body: { url: form.text('url') } })
                }
                show={({ secret }) => <Secret text={secret} />}
              >
                <TextInput
                  name="url"
                  label="URL"
                  type="url"
                  required
                  defaultValue={webhook?.url}
                  data-autofocus
                />
              </ActionDialog>
            </>
          }
        >
          <Facts of={{ 'Sent to': webhook?.url ?? 'Email, if a mail server is set' }} />
        </Panel>
      )}
    </Await>
  );
}
