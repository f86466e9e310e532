import { Anchor, Code, NativeSelect, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useDriverName } from '../deliveries/driver-select.js';
import { ActionDialog, Download, Reason } from '../parts/action-dialog.js';
import { addressOf, when, words } from '../parts/formatting.js';
import { Await, Facts, Link, Page, Panel, State } from '../parts/layout.js';
import { List, Search, useFilter } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { LIVE_MS, useAnswer } from '../session.js';

export default function Proofs({ id }: SectionProps): ReactNode {
  const [order_id, setOrderId] = useState<string>();
  const nameOf = useDriverName();
  if (id) return <Proof id={id} />;
  return (
    <Page
      title="Proofs"
      about="Signed at the door, logged, and anchored on a chain."
      actions={<Search label="Order number" onSearch={setOrderId} />}
    >
      <List
        filter={order_id}
        title="Latest proofs"
        empty="No proofs found"
        everyMs={LIVE_MS}
        load={(api, page) => api.call('GET /deliveries', { query: { ...page, order_id } })}
        columns={{
          Order: (proof) => (
            <Link to="proofs" id={proof.event_id}>
              {proof.order_id}
            </Link>
          ),
          Driver: (proof) => nameOf(proof.dp_id),
          Signed: (proof) => when(proof.signed_at),
          Received: (proof) => when(proof.received_at),
          Made: (proof) => (proof.offline ? 'Offline' : 'Online'),
        }}
      />
      <Flags />
      <Log />
    </Page>
  );
}

function Log(): ReactNode {
  const answer = useAnswer(
    (api) => Promise.all([api.call('GET /log'), api.get<string>('/log/checkpoint')]),
    3 * LIVE_MS,
  );
  return (
    <Panel title="Latest checkpoint">
      <Await answer={answer}>
        {([log, checkpoint]) => (
          <>
            <Facts
              of={{
                Log: log.origin,
                Entries: checkpoint.split('\n')[1],
                Chain: log.chain_id,
                Contract: log.contract,
              }}
            />
            <Code block className="exact">
              {checkpoint}
            </Code>
          </>
        )}
      </Await>
    </Panel>
  );
}

function Flags({ proofId }: { proofId?: string }): ReactNode {
  const nameOf = useDriverName();
  const [status, filter] = useFilter(
    'Flags',
    ['open', 'confirmed', 'dismissed'],
    proofId ? undefined : 'open',
  );
  return (
    <List
      filter={status}
      title="Flags"
      everyMs={LIVE_MS}
      empty="Nothing looks odd"
      actions={filter}
      load={(api, page) =>
        api.call('GET /proof-flags', { query: { ...page, status, proof_event_id: proofId } })
      }
      columns={{
        Order: (flag) => (
          <Link to="proofs" id={flag.proof_event_id}>
            {flag.order_id}
          </Link>
        ),
        Driver: (flag) => nameOf(flag.dp_id),
        Rule: (flag) => words(flag.rule),
        Detail: (flag) => [flag.detail, flag.note].filter(Boolean).join(' · '),
        Status: (flag) => <State is={flag.status} />,
      }}
      rowActions={(flag) =>
        flag.status === 'open' && (
          <ActionDialog
            label="Review"
            about={flag.detail}
            run={(api, form) =>
              api.call('POST /proof-flags/{id}/review', {
                path: { id: flag.id },
                body: {
                  status: form.choice('finding', ['confirmed', 'dismissed']),
                  note: form.optional('note'),
                },
              })
            }
          >
            <NativeSelect
              name="finding"
              label="Finding"
              data-autofocus
              data={[
                { value: 'dismissed', label: 'Nothing is wrong' },
                { value: 'confirmed', label: 'Something is wrong' },
              ]}
            />
            <TextInput name="note" label="Note" />
          </ActionDialog>
        )
      }
    />
  );
}

function Proof({ id }: { id: string }): ReactNode {
  const nameOf = useDriverName();
  const answer = useAnswer(async (api) => {
    const path = { event_id: id };
    const proof = await api.call('GET /deliveries/{event_id}/verify', { path });
    const receipt =
      proof.status === 'anchored'
        ? await api.call('GET /deliveries/{event_id}/receipt', { path })
        : null;
    return { proof, receipt: receipt && 'record' in receipt ? receipt : null };
  }, LIVE_MS);
  return (
    <Await answer={answer}>
      {({ proof, receipt }) => (
        <Page
          title={`Proof of ${proof.order_id}`}
          about={<State is={proof.status} />}
          actions={
            <>
              <ActionDialog
                label="Open a dispute"
                look="plain"
                run={async (api, form) => {
                  const dispute = await api.call('POST /disputes', {
                    body: {
                      order_id: proof.order_id,
                      proof_event_id: id,
                      reason: form.text('reason'),
                    },
                  });
                  location.assign(addressOf('disputes', dispute.id));
                }}
              >
                <Reason />
              </ActionDialog>
              {receipt && (
                <Download
                  label="Save the receipt"
                  look="main"
                  path={`/deliveries/${id}/receipt`}
                  name={`receipt-${id}.json`}
                />
              )}
            </>
          }
        >
          <Panel title="The handover">
            <Facts
              of={{
                Driver: nameOf(proof.dp_id),
                Signed: when(proof.timestamp),
                ...Object.fromEntries(
                  Object.entries(receipt?.record.assurance ?? {}).map(([name, value]) => [
                    words(name),
                    words(String(value)),
                  ]),
                ),
              }}
            />
          </Panel>
          {receipt && (
            <Panel
              title="Checkpoint"
              actions={
                <Anchor href="/verify" target="_blank" size="sm">
                  Open the verifier
                </Anchor>
              }
            >
              <Facts
                of={{
                  Anchored: when(proof.anchored_at),
                  Block: receipt.anchor.block_number,
                  Transaction: proof.tx_hash,
                  'Seen on the chain': proof.blockchain_verified ? 'Yes' : 'No',
                }}
              />
              <Code block className="exact">
                {receipt.tlog_proof.slice(receipt.tlog_proof.indexOf('\n\n') + 2)}
              </Code>
            </Panel>
          )}
          <Flags proofId={id} />
        </Page>
      )}
    </Await>
  );
}
