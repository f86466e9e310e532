import type { RowOf } from '@doorstep/sdk';
import { Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Download } from '../parts/action-dialog.js';
import { when, words } from '../parts/formatting.js';
import { Page } from '../parts/layout.js';
import { List, Search } from '../parts/table.js';
import { LIVE_MS } from '../session.js';

export default function Audit(): ReactNode {
  const [orderId, setOrderId] = useState<string>();
  const filter = orderId ? `&order_id=${encodeURIComponent(orderId)}` : '';
  return (
    <Page
      title="Audit trail"
      about="Who changed what. Find an order to see its timeline."
      actions={
        <>
          <Search label="Order number" onSearch={setOrderId} />
          <Download label="Export" path={`/audit/export?format=csv${filter}`} name="audit.csv" />
        </>
      }
    >
      <AuditTimeline key={orderId} orderId={orderId} />
    </Page>
  );
}

/** For reading. The export and the receipt have each value whole. */
function inBrief(name: string, value: unknown): string | null {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  const text = String(value);
  if (name.endsWith('_at')) return when(text);
  if (/^(0x)?[0-9a-f]{40,}$/.test(text)) return `${text.slice(0, 12)}…`;
  return name === 'order_id' ? text : text.replaceAll('_', ' ');
}

function detailsOf(entry: RowOf<'GET /audit'>, namesOrder: boolean): string[] {
  const details = {
    order_id: namesOrder ? entry.subjects.order_id : null,
    rule: entry.rule === entry.event_type ? null : entry.rule,
    ...entry.details,
  };
  return Object.entries(details)
    .filter(([name, value]) => value != null && name !== 'version')
    .map(([name, value]) => `${words(name)}: ${inBrief(name, value)}`);
}

export function AuditTimeline({ orderId }: { orderId?: string }): ReactNode {
  return (
    <List
      title={orderId ? `Timeline of ${orderId}` : 'Latest entries'}
      empty="Nothing is recorded"
      everyMs={LIVE_MS}
      load={(api, page) =>
        api.call('GET /audit', {
          query: { ...page, order_id: orderId, order: orderId ? 'oldest' : 'newest' },
        })
      }
      columns={{
        When: (entry) => (
          <Text size="sm" w="max-content">
            {new Date(entry.occurred_at).toLocaleString([], {
              dateStyle: 'medium',
              timeStyle: 'medium',
            })}
          </Text>
        ),
        What: (entry) => (
          <Text size="sm" fw={500} miw={150}>
            {words(entry.event_type)}
          </Text>
        ),
        Who: (entry) => words(entry.actor.role),
        Details: (entry) => (
          <Group gap="0 12px">
            {detailsOf(entry, orderId === undefined).map((detail) => (
              <Text key={detail} size="xs" c="dimmed" className="exact">
                {detail}
              </Text>
            ))}
          </Group>
        ),
      }}
      rowActions={({ id }) => (
        <Download
          label="Receipt"
          look="row"
          path={`/audit/${id}/receipt`}
          name={`audit-${id}.json`}
        />
      )}
    />
  );
}
