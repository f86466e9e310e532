import type { Input } from '@doorstep/sdk';
import { NativeSelect, Text, Textarea, Timeline } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog, Download } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { optionsOf, when, words } from '../parts/formatting.js';
import { Await, Link, Page, Panel, State } from '../parts/layout.js';
import { List, useFilter } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { useAnswer } from '../session.js';

const OUTCOMES = allChoices<Input<'POST /disputes/{id}/resolve'>['body']['outcome']>()([
  'upheld',
  'rejected',
  'settled',
  'withdrawn',
]);

export default function Disputes({ id }: SectionProps): ReactNode {
  const [status, filter] = useFilter('Status', ['open', 'resolved']);
  if (id) return <Dispute id={id} />;
  return (
    <Page
      title="Disputes"
      about="Customers and partners open them. You can too, from a proof."
      actions={filter}
    >
      <List
        filter={status}
        title="Newest first"
        empty="No disputes"
        load={(api, page) => api.call('GET /disputes', { query: { ...page, status } })}
        columns={{
          Order: (dispute) => (
            <Link to="disputes" id={dispute.id}>
              {dispute.order_id}
            </Link>
          ),
          Reason: (dispute) => dispute.comments[0]?.text,
          Status: (dispute) => <State is={dispute.outcome ?? dispute.status} />,
          Opened: (dispute) => when(dispute.opened_at),
        }}
      />
    </Page>
  );
}

function Dispute({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer((api) => api.call('GET /disputes/{id}', { path }));
  return (
    <Await answer={answer}>
      {(dispute) => (
        <Page
          title={`Dispute of ${dispute.order_id}`}
          about={<State is={dispute.outcome ?? dispute.status} />}
          actions={
            <>
              <Download
                label="Save the bundle"
                path={`/disputes/${dispute.id}/bundle`}
                name={`dispute-${dispute.id}.zip`}
              />
              {dispute.status === 'open' && (
                <>
                  <ActionDialog
                    label="Comment"
                    look="plain"
                    run={(api, form) =>
                      api.call('POST /disputes/{id}/comments', {
                        path,
                        body: { text: form.text('text') },
                      })
                    }
                  >
                    <Textarea name="text" label="Your comment" required data-autofocus />
                  </ActionDialog>
                  <ActionDialog
                    label="Resolve"
                    look="main"
                    run={(api, form) =>
                      api.call('POST /disputes/{id}/resolve', {
                        path,
                        body: {
                          outcome: form.choice('outcome', OUTCOMES),
                          note: form.text('note'),
                        },
                      })
                    }
                  >
                    <NativeSelect
                      name="outcome"
                      label="Outcome"
                      data={optionsOf(OUTCOMES)}
                      data-autofocus
                    />
                    <Textarea name="note" label="Note" required />
                  </ActionDialog>
                </>
              )}
            </>
          }
        >
          <Panel
            title="What was said"
            actions={
              dispute.proof_event_id && (
                <Link to="proofs" id={dispute.proof_event_id}>
                  See the proof
                </Link>
              )
            }
          >
            <Timeline bulletSize={14} lineWidth={2} active={dispute.comments.length}>
              {dispute.comments.map(({ role, text, at }, index) => (
                <Timeline.Item key={index} title={words(role)}>
                  <Text size="sm" className="exact">
                    {text}
                  </Text>
                  <Text size="xs" c="dimmed">
                    {when(at)}
                  </Text>
                </Timeline.Item>
              ))}
            </Timeline>
          </Panel>
        </Page>
      )}
    </Await>
  );
}
