import type { DoorstepClient, Schemas } from '@doorstep/sdk';
import { MINUTE_MS } from '@doorstep/kernel';
import type { ReactNode } from 'react';
import { ActionButton } from '../parts/action-button.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { TimeInput } from '../parts/fields.js';
import { State } from '../parts/layout.js';

type Order = Schemas['DeliveryOrder'];
type Cooking = Pick<Order, 'id' | 'order_id' | 'ready_at'>;

const DELAY_MINUTES = 5;

export function Alerts({ order }: { order: Order }): ReactNode {
  return (
    <>
      {order.late && <State is="late" />}
      {order.at_risk && <State is="at_risk" />}
      {order.needs_driver && <State is="needs_a_driver" />}
    </>
  );
}

function setReady(api: DoorstepClient, id: string, ready_at: string | null): Promise<unknown> {
  return api.call('POST /delivery-orders/{id}/ready', { path: { id }, body: { ready_at } });
}

export function ReadyNow({ order }: { order: Cooking }): ReactNode {
  return (
    <ActionButton
      label="Ready now"
      title={`Ready now: ${order.order_id}`}
      look="plain"
      run={(api) => setReady(api, order.id, null)}
    />
  );
}

export function Delay({ order: { id, order_id } }: { order: Cooking }): ReactNode {
  const label = `+${DELAY_MINUTES} min`;
  return (
    <ActionButton
      label={label}
      title={`${label}: ${order_id}`}
      look="plain"
      run={async (api) => {
        // The row may be a few seconds old, and a second press must add to the first.
        const { ready_at } = await api.call('GET /delivery-orders/{id}', { path: { id } });
        const from = Math.max(Date.now(), ready_at ? Date.parse(ready_at) : 0);
        return setReady(api, id, new Date(from + DELAY_MINUTES * MINUTE_MS).toISOString());
      }}
    />
  );
}

export function MoveReadyTime({ order }: { order: Cooking }): ReactNode {
  return (
    <ActionDialog
      label="Move the ready time"
      look="plain"
      isEdit
      run={(api, form) => setReady(api, order.id, form.instant('ready_at'))}
    >
      <TimeInput
        name="ready_at"
        label="Ready at"
        required
        initial={order.ready_at}
        data-autofocus
      />
    </ActionDialog>
  );
}
