import type { Schemas } from '@doorstep/sdk';
import { Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { addressOf, when } from '../parts/formatting.js';
import { Await, Link, Page, Secret, State } from '../parts/layout.js';
import { List, useFilter } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS, useAnswer } from '../session.js';

export default function Webhooks({ id }: SectionProps): ReactNode {
  if (id) return <Endpoint id={id} />;
  return (
    <Page
      title="Webhooks"
      about="Events, signed and posted to your systems."
      actions={
        <ActionDialog
          label="Add an endpoint"
          look="main"
          run={(api, form) =>
            api.call('POST /webhook-endpoints', {
              body: {
                url: form.text('url'),
                description: form.optional('description'),
                event_types: form.optional('types') ? form.list('types') : undefined,
              },
            })
          }
          show={({ secret }) => <Secret text={secret} />}
        >
          <TextInput name="url" label="URL" type="url" required data-autofocus />
          <TextInput name="description" label="Description" />
          <TextInput
            name="types"
            label="Event types"
            description="With commas between them. Leave empty for all."
          />
        </ActionDialog>
      }
    >
      <List
        title="Endpoints"
        empty="No endpoints yet"
        load={(api, query) => api.call('GET /webhook-endpoints', { query })}
        columns={{
          URL: (endpoint) => (
            <Link to="webhooks" id={endpoint.id}>
              {endpoint.url}
            </Link>
          ),
          Description: (endpoint) => endpoint.description,
          Events: (endpoint) => endpoint.event_types.join(', ') || 'All',
          Status: (endpoint) => <State is={endpoint.status} />,
        }}
      />
    </Page>
  );
}

function Endpoint({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer((api) => api.call('GET /webhook-endpoints/{id}', { path }));
  const [status, filter] = useFilter('Status', ['pending', 'delivered', 'failed']);
  return (
    <Await answer={answer}>
      {(endpoint) => (
        <Page
          title="Webhook endpoint"
          about={
            <>
              <State is={endpoint.status} /> {endpoint.url} {endpoint.disabled_reason}
            </>
          }
          actions={<Actions endpoint={endpoint} />}
        >
          <List
            filter={status}
            title="Messages"
            empty="No messages found"
            everyMs={LIVE_MS}
            actions={filter}
            load={(api, page) =>
              api.call('GET /webhook-endpoints/{id}/messages', { path, query: { ...page, status } })
            }
            columns={{
              Event: (message) => message.event_type,
              Status: (message) => <State is={message.status} />,
              Attempts: (message) =>
                message.attempts.map((attempt, index) => (
                  <Text key={index} size="xs">
                    {when(attempt.at)}: {attempt.response_status ?? attempt.problem},{' '}
                    {attempt.duration_ms} ms
                  </Text>
                )),
              'Next attempt': (message) => when(message.next_attempt_at),
            }}
            rowActions={(message) => (
              <ActionDialog
                label="Replay"
                about="Posts this message again, now."
                run={(api) =>
                  api.call('POST /webhook-endpoints/{id}/messages/{message_id}/replay', {
                    path: { id, message_id: message.id },
                  })
                }
              />
            )}
          />
        </Page>
      )}
    </Await>
  );
}

function Actions({ endpoint }: { endpoint: Schemas['WebhookEndpoint'] }): ReactNode {
  const path = { id: endpoint.id };
  const isEnabled = endpoint.status === 'enabled';
  return (
    <>
      <ActionDialog
        label="Delete"
        look="plain"
        isGrave
        about="The endpoint and its messages are deleted for good."
        run={async (api) => {
          await api.call('DELETE /webhook-endpoints/{id}', { path });
          location.assign(addressOf('webhooks'));
        }}
      />
      <ActionDialog
        label={isEnabled ? 'Disable' : 'Enable'}
        look="plain"
        about={endpoint.url}
        run={(api) =>
          api.call('PATCH /webhook-endpoints/{id}', {
            path,
            body: { status: isEnabled ? 'disabled' : 'enabled' },
          })
        }
      />
      <ActionDialog
        label="Rotate the secret"
        look="plain"
        about="For a while, messages are signed with both the old secret and the new."
        run={(api) => api.call('POST /webhook-endpoints/{id}/rotate-secret', { path, body: {} })}
        show={({ secret }) => <Secret text={secret} />}
      />
      <ActionDialog
        label="Replay the failed"
        look="main"
        about="Posts each failed message again."
        run={(api) => api.call('POST /webhook-endpoints/{id}/replay', { path, body: {} })}
        show={({ replayed }) => `Messages queued again: ${replayed}`}
      />
    </>
  );
}
