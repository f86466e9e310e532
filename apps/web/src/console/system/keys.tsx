import type { Input } from '@doorstep/sdk';
import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { optionsOf, when, words } from '../parts/formatting.js';
import { Page, Secret, State } from '../parts/layout.js';
import { List } from '../parts/table.js';

const ROLES = allChoices<Input<'POST /api-keys'>['body']['role']>()([
  'auditor',
  'operator',
  'partner',
  'driver',
  'location',
  'provider',
]);

export default function Keys(): ReactNode {
  return (
    <Page
      title="Keys"
      about="Each person and system should have an API key of its own."
      actions={
        <ActionDialog
          label="Issue a key"
          look="main"
          run={(api, form) =>
            api.call('POST /api-keys', {
              body: {
                name: form.text('name'),
                role: form.choice('role', ROLES),
                subject: form.optional('subject'),
              },
            })
          }
          show={({ key }) => <Secret text={key} />}
        >
          <TextInput name="name" label="Name" required data-autofocus />
          <NativeSelect name="role" label="Role" data={optionsOf(ROLES)} />
          <TextInput
            name="subject"
            label="Acts for"
            description="The id of the driver, location or provider"
          />
        </ActionDialog>
      }
    >
      <List
        title="API keys"
        empty="No keys"
        load={(api, query) => api.call('GET /api-keys', { query })}
        columns={{
          Name: (key) => key.name || null,
          Role: (key) => words(key.role),
          'Acts for': (key) => key.subject,
          Issued: (key) => when(key.created_at),
          Status: (key) => <State is={key.revoked_at ? 'revoked' : 'active'} />,
        }}
        rowActions={({ id, name, role, revoked_at }) =>
          !revoked_at && (
            <ActionDialog
              label="Revoke"
              title={`Revoke ${name || role}`}
              isGrave
              about="Whoever uses this key is shut out, and so are you if you signed in with it."
              run={(api) => api.call('DELETE /api-keys/{id}', { path: { id } })}
            />
          )
        }
      />
    </Page>
  );
}
