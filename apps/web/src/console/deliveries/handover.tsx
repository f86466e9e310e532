import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Picture } from '../parts/files.js';
import { price, when } from '../parts/formatting.js';
import { Await, Facts, Link, Panel } from '../parts/layout.js';
import { LIVE_MS, useAnswer, useSession } from '../session.js';
import type { Order } from './order-forms.js';

/** What the driver recorded at the door. */
export function Handover({ order }: { order: Order }): ReactNode {
  const { currency } = useSession().tenant;
  const { id, order_id, proof_event_id, tip, shortfalls, amount_paid, payment_method } = order;
  const photos = useAnswer(
    (api) => api.call('GET /evidence', { query: { order_id, delivery_order_id: id } }),
    5 * LIVE_MS,
  );
  return (
    <Panel
      title="At the door"
      actions={
        proof_event_id && (
          <Link to="proofs" id={proof_event_id}>
            See the proof
          </Link>
        )
      }
    >
      <Facts
        of={{
          Delivered: when(order.delivered_at),
          'Taken by': order.recipient_name,
          Paid: amount_paid && `${price(amount_paid, currency)} (${payment_method ?? ''})`,
          Tip: tip && price(tip, currency),
          Short: shortfalls.map(({ line, short_by }) => `Line ${line}, by ${short_by}`).join('\n'),
        }}
      />
      <Await answer={photos}>
        {({ data }) =>
          (order.signed || data.length > 0) && (
            <Group>
              {order.signed && (
                <Picture label="The signature" path={`/delivery-orders/${id}/signature`} />
              )}
              {data.map(({ hash }) => (
                <Picture key={hash} label="A photo of the delivery" path={`/evidence/${hash}`} />
              ))}
            </Group>
          )
        }
      </Await>
    </Panel>
  );
}
