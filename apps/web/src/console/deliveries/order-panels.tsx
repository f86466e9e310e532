import type { Answer } from '@doorstep/sdk';
import { Alert, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { MoveReadyTime, ReadyNow } from '../dispatch/timing.js';
import { price, streetLine, when, words } from '../parts/formatting.js';
import { Facts, Panel } from '../parts/layout.js';
import { phoneLink } from '../parts/phone.js';
import { Rows } from '../parts/table.js';
import { all, LIVE_MS, useAnswer, useSession } from '../session.js';
import type { Order } from './order-forms.js';

type Point = Answer<'GET /delivery-orders/{id}/trail'>['data'][number];

const POINTS_SHOWN = 20;
const DOUBTS: Readonly<Record<NonNullable<Point['doubt']>, string>> = {
  null_island: 'At 0,0, which means no position',
  too_early: 'From before the order',
  in_the_future: 'Dated later than it came in',
  impossible_jump: 'Too far from the rest of the trail',
};

export function Attention({ order: { attention } }: { order: Order }): ReactNode {
  if (attention.length === 0) return null;
  return (
    <Alert role="status" color="yellow" title="Needs attention">
      {attention.map(({ code, field, detail }) => (
        <Text key={`${code} ${field}`} size="sm" style={{ overflowWrap: 'anywhere' }}>
          {detail}
        </Text>
      ))}
    </Alert>
  );
}

export function Collection({ order }: { order: Order }): ReactNode {
  const { currency } = useSession().tenant;
  const { restaurant, delivery_fee: fee } = order;
  const isInKitchen = order.status === 'pending' || order.status === 'assigned';
  const facts = {
    'Collected at': restaurant?.name ?? order.location_id,
    'Its address': restaurant?.address && streetLine(restaurant.address),
    'Its phone': phoneLink(restaurant),
    'Delivery fee': fee && price(fee, currency),
    'Wanted at': when(order.requested_at),
    Ready: when(order.ready_at),
    Promised: when(order.promised_at),
    ETA: when(order.eta),
  };
  if (!isInKitchen && !Object.values(facts).some(Boolean)) return null;
  return (
    <Panel
      title="Restaurant and times"
      actions={
        isInKitchen && (
          <>
            <MoveReadyTime order={order} />
            <ReadyNow order={order} />
          </>
        )
      }
    >
      <Facts of={facts} />
      {order.dispatch_note && (
        <Text size="sm">
          <b>Planner:</b> {order.dispatch_note}
        </Text>
      )}
    </Panel>
  );
}

export function Items({ order: { items, total, amount_due: due } }: { order: Order }): ReactNode {
  const { currency } = useSession().tenant;
  const shown = (amount: string | null): string | null => amount && price(amount, currency);
  if (items.length === 0 && total === null && due === null) return null;
  return (
    <Panel title="Items">
      <Rows
        title="Items"
        empty="No items were given"
        rows={items}
        columns={{
          Item: (item) => item.name,
          Quantity: (item) => item.quantity,
          Each: (item) => shown(item.price),
          Notes: (item) => item.notes,
        }}
      />
      <Facts of={{ Total: shown(total), 'Still to pay': shown(due) }} />
    </Panel>
  );
}

/** The times and the latest positions that cannot be true. */
export function LeftOut({ id, trail }: { id: string; trail: readonly Point[] }): ReactNode {
  const history = useAnswer(
    (api) => all(api.each('GET /delivery-orders/{id}/history', { path: { id } })),
    5 * LIVE_MS,
  );
  const times = (history.value ?? []).flatMap(({ type, occurred_at: at, doubt }) =>
    doubt ? { what: words(type), at, doubt } : [],
  );
  const points = trail.flatMap(({ latitude, longitude, recorded_at: at, doubt }) =>
    doubt ? { what: `Position ${latitude}, ${longitude}`, at, doubt } : [],
  );
  if (times.length + points.length === 0) return null;
  return (
    <Panel title="Left out of the map, the ETA and the figures">
      <Rows
        title="Wrong positions and times"
        empty="None"
        rows={[...times, ...points.slice(-POINTS_SHOWN)]}
        columns={{
          What: (row) => row.what,
          Dated: (row) => when(row.at),
          Why: (row) => DOUBTS[row.doubt],
        }}
      />
    </Panel>
  );
}
