import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { IF_NO_ANSWER } from '../../shared/no-answer.js';
import { StatusBadge } from '../../shared/status-badge.js';
import { restaurantPin } from '../dispatch/restaurants.js';
import { Alerts } from '../dispatch/timing.js';
import { AuditTimeline } from '../evidence/audit.js';
import { streetLine, when, words } from '../parts/formatting.js';
import { Await, Copyable, Facts, Link, Page, Panel, State } from '../parts/layout.js';
import { phoneLink } from '../parts/phone.js';
import { List, Rows } from '../parts/table.js';
import { all, LIVE_MS, useAnswer } from '../session.js';
import { useDriverName } from './driver-select.js';
import { Handover } from './handover.js';
import { DoubtfulMatch, locatedText, matchPin } from './located.js';
import { Actions } from './order-actions.js';
import { doorPin, driverPin } from './order-forms.js';
import { Attention, Collection, Items, LeftOut } from './order-panels.js';
import { SteadyMap } from './steady-map.js';

const attempt = (id: string | null, label: string): ReactNode =>
  id && (
    <Link to="orders" id={id}>
      {label}
    </Link>
  );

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
          <DoubtfulMatch order={order} />
          <Panel title="Details">
            <Facts
              of={{
                Customer: order.customer.name,
                Phone: phoneLink(order.customer),
                Address: streetLine(order.destination),
                Instructions: order.destination.instructions,
                Located: locatedText(order),
                'If nobody answers': order.if_no_answer && IF_NO_ANSWER[order.if_no_answer],
                Driver: nameOf(order.driver_id),
                Created: when(order.created_at),
                Left: when(order.dispatched_at),
                Reason: order.reason ?? order.override_reason,
                Returned: when(order.returned_at),
                'First attempt':
                  order.first_attempt_id !== order.previous_attempt_id &&
                  attempt(order.first_attempt_id, 'See the first attempt'),
                'Tries again': attempt(order.previous_attempt_id, 'See the attempt before'),
                'Tried again': attempt(order.next_attempt_id, 'See the next attempt'),
                Lacks: order.missing.map(words).join(', '),
              }}
            />
            {order.tracking_url && (
              <Copyable label="The customer’s tracking link" text={order.tracking_url} />
            )}
            {(doorPin(order).length + matchPin(order).length > 0 || order.last_position) && (
              <SteadyMap
                label="Map of the delivery"
                height={280}
                pins={[
                  ...doorPin(order),
                  ...matchPin(order),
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
