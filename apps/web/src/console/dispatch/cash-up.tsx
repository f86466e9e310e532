import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useDriverName } from '../deliveries/driver-select.js';
import { ActionDialog } from '../parts/action-dialog.js';
import { AmountInput } from '../parts/fields.js';
import { price, when, words } from '../parts/formatting.js';
import { Await, Facts, Link, Page, Panel, Totals } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import { LIVE_MS, useAnswer, useSession } from '../session.js';

const orderLink = (stop: { delivery_order_id: string; order_id: string }): ReactNode => (
  <Link to="orders" id={stop.delivery_order_id}>
    {stop.order_id}
  </Link>
);

export function CashUp({ shiftId }: { shiftId: string }): ReactNode {
  const path = { id: shiftId };
  const { currency } = useSession().tenant;
  const nameOf = useDriverName();
  const shown = (amount: string): string => price(amount, currency);
  const answer = useAnswer((api) => api.call('GET /shifts/{id}/cash-up', { path }), LIVE_MS);
  const outcome = (difference: string): string =>
    Number(difference) === 0
      ? 'None'
      : `${shown(difference.replace('-', ''))} ${Number(difference) < 0 ? 'short' : 'over'}`;
  return (
    <Await answer={answer}>
      {(cash) => (
        <Page
          title={`Cash-up of ${nameOf(cash.driver_id) ?? ''}`}
          about={
            cash.cashed_up_at
              ? `Counted ${when(cash.cashed_up_at) ?? ''}`
              : 'Every payment at a door that no cash-up has taken yet.'
          }
          actions={
            !cash.cashed_up_at && (
              <ActionDialog
                label="Count the cash"
                look="main"
                about={`${shown(cash.expected)} is expected. This ends the shift, and cannot be changed afterwards.`}
                run={(api, form) =>
                  api.call('POST /shifts/{id}/cash-up', {
                    path,
                    body: {
                      counted: form.amount('counted'),
                      expected: cash.expected,
                      note: form.optional('note'),
                    },
                  })
                }
              >
                <AmountInput
                  name="counted"
                  label="Cash handed in"
                  description="Without the driver’s tips"
                  required
                  data-autofocus
                />
                <TextInput name="note" label="Note" />
              </ActionDialog>
            )
          }
        >
          <Totals
            of={{
              'Cash expected': shown(cash.expected),
              'By card': shown(cash.card),
              Tips: shown(cash.tips),
            }}
          />
          {cash.counted !== null && (
            <Panel title="The count">
              <Facts
                of={{
                  'Handed in': shown(cash.counted),
                  Difference: cash.difference && outcome(cash.difference),
                  Note: cash.note,
                }}
              />
            </Panel>
          )}
          <Panel title="Payments">
            <Rows
              title="Payments"
              empty="No payments at the door"
              isBrief
              rows={cash.payments}
              columns={{
                Order: orderLink,
                Method: (payment) => words(payment.method),
                Amount: (payment) => shown(payment.amount),
                Tip: ({ tip }) => tip && shown(tip),
              }}
            />
          </Panel>
          {cash.unpaid.length > 0 && (
            <Panel title="Delivered, and not paid in full">
              <Rows
                title="Not paid in full"
                empty="None"
                rows={cash.unpaid}
                columns={{ Order: orderLink, 'Still to pay': (stop) => shown(stop.amount_due) }}
              />
            </Panel>
          )}
        </Page>
      )}
    </Await>
  );
}
