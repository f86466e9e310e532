import { Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { StatusBadge } from '../../shared/status-badge.js';
import { restaurantPin } from '../dispatch/restaurants.js';
import { Alerts } from '../dispatch/timing.js';
import { AuditTimeline } from '../evidence/audit.js';
import { ActionDialog, Reason } from '../parts/action-dialog.js';
import { streetLine, when, words } from '../parts/formatting.js';
import { Await, Copyable, Facts, Page, Panel, State } from '../parts/layout.js';
import { phoneLink } from '../parts/phone.js';
import { List, Rows } from '../parts/table.js';
import { all, LIVE_MS, useAnswer } from '../session.js';
import { useDriverName } from './driver-select.js';
import { Handover } from './handover.js';
import { Assign, doorPin, driverPin, EditOrder, OPEN_STATUSES, type Order } from './order-forms.js';
import { Attention, Collection, Items, LeftOut } from './order-panels.js';
import { SteadyMap } from './steady-map.js';

export function OrderPage({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer((api) => api.call('GET /delivery-orders/{id}', { path }), LIVE_MS);
  const trail = useAnswer(
    (api) => all(api.each('GET /delivery-orders/{id}/trail', { path })),
    5 * LIVE_MS,
  );
  const nameOf = useDriverName();
  return (
    <Await answer={answer}>
      {(order) => (
        <Page
          title={`Order ${order.order_id}`}
          about={
            <Group gap={4}>
              <StatusBadge status={order.status} />
              <Alerts order={order} />
            </Group>
          }
          actions={<Actions order={order} />}
        >
          <Attention order={order} />
          <Panel title="Details">
            <Facts
              of={{
                Customer: order.customer.name,
                Phone: phoneLink(order.customer),
                Address: streetLine(order.destination),
                Instructions: order.destination.instructions,
                Driver: nameOf(order.driver_id),
                Created: when(order.created_at),
                Left: when(order.dispatched_at),
                Reason: order.reason ?? order.override_reason,
                Lacks: order.missing.map(words).join(', '),
              }}
            />
            {order.tracking_url && (
              <Copyable label="The customer’s tracking link" text={order.tracking_url} />
            )}
            {(doorPin(order).length > 0 || order.last_position) && (
              <SteadyMap
                label="Map of the delivery"
                height={280}
                pins={[
                  ...doorPin(order),
                  ...driverPin(order, nameOf(order.driver_id)),
                  ...restaurantPin(order.restaurant),
                ]}
                trail={trail.value?.filter(({ doubt }) => !doubt)}
              />
            )}
          </Panel>
          <Collection order={order} />
          <Items order={order} />
          <LeftOut id={id} trail={trail.value ?? []} />
          {(order.delivered_at ?? order.proof_event_id) && <Handover order={order} />}
          {order.issues.length > 0 && (
            <Panel title="Issues">
              <Rows
                title="Issues"
                empty="No issues"
                rows={order.issues}
                columns={{
                  Issue: (issue) => words(issue.type),
                  Description: (issue) => issue.description,
                  Reported: (issue) => when(issue.occurred_at),
                }}
              />
            </Panel>
          )}
          {order.flagged && (
            <List
              title="What drivers uploaded"
              empty="No uploads"
              load={(api, query) =>
                api.call('GET /delivery-orders/{id}/operations', { path, query })
              }
              columns={{
                Act: (upload) => words(upload.type),
                Driver: (upload) => nameOf(upload.driver_id),
                Outcome: (upload) => <State is={upload.flagged ? 'flagged' : upload.outcome} />,
                Why: (upload) => upload.code,
                When: (upload) => when(upload.occurred_at),
              }}
            />
          )}
          <AuditTimeline orderId={order.order_id} />
        </Page>
      )}
    </Await>
  );
}

function Actions({ order }: { order: Order }): ReactNode {
  const path = { id: order.id };
  return (
    <>
      {(order.flagged || order.attention.length > 0) && (
        <ActionDialog
          label="Mark as dealt with"
          look="main"
          run={(api, form) =>
            api.call('POST /delivery-orders/{id}/review', {
              path,
              body: { note: form.optional('note') },
            })
          }
        >
          <TextInput name="note" label="Note" data-autofocus />
        </ActionDialog>
      )}
      {OPEN_STATUSES.some((status) => status === order.status) && (
        <>
          <ActionDialog
            label="Cancel the order"
            look="plain"
            isGrave
            run={(api, form) =>
              api.call('POST /delivery-orders/{id}/cancel', {
                path,
                body: { reason: form.text('reason') },
              })
            }
          >
            <Reason />
          </ActionDialog>
          <EditOrder order={order} />
          <Assign order={order} look="main" />
        </>
      )}
    </>
  );
}
