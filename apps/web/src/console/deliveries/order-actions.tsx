import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog, Reason } from '../parts/action-dialog.js';
import { Assign, EditOrder, isOpen, type Order, TryAgain } from './order-forms.js';

export function Actions({ order }: { order: Order }): ReactNode {
  const path = { id: order.id };
  const isUndelivered =
    order.status === 'failed' || (order.status === 'cancelled' && order.dispatched_at !== null);
  return (
    <>
      {order.tracking_url && (
        <ActionDialog
          label="Revoke the link"
          look="plain"
          isGrave
          about="The tracking link stops working, and a new one takes its place. While the order is open, its customer is sent the new one."
          run={(api) => api.call('POST /delivery-orders/{id}/revoke-link', { path })}
        />
      )}
      {isUndelivered && !order.returned_at && (
        <ActionDialog
          label="Mark as returned"
          look="plain"
          about="The goods are back at the restaurant."
          run={(api) => api.call('POST /delivery-orders/{id}/return', { path, body: {} })}
        />
      )}
      {order.status === 'failed' && !order.next_attempt_id && <TryAgain order={order} />}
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
      {isOpen(order) && (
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
