import { Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Download } from '../parts/act.js';
import { Page } from '../parts/layout.js';
import { List, Search } from '../parts/table.js';
import { words } from '../parts/words.js';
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
            {new Date(entry.occurred_at).toLocaleString()}
          </Text>
        ),
        What: (entry) => (
          <Text size="sm" fw={500} w="max-content">
            {words(entry.event_type)}
          </Text>
        ),
        Who: (entry) => words(entry.actor.role),
        Details: (entry) => (
          <Group gap="0 12px">
            {Object.entries({
              order_id: orderId ? undefined : entry.subjects.order_id,
              rule: entry.rule === entry.event_type ? undefined : entry.rule,
              ...Object.fromEntries(
                Object.entries(entry.details).map(([name, value]) => [name, String(value)]),
              ),
            }).map(
              ([name, value]) =>
                value != null && (
                  <Text key={name} size="xs" c="dimmed" className="exact">
                    {words(name)}: {value}
                  </Text>
                ),
            )}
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
