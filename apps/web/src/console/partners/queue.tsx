import type { Input } from '@doorstep/sdk';
import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { optionsOf, price, when, words } from '../parts/formatting.js';
import { Link, Page, State } from '../parts/layout.js';
import { List, useFilter } from '../parts/table.js';
import { LIVE_MS } from '../session.js';

type Resolution = Input<'POST /fulfillment-exceptions/{id}/resolve'>['body'];

const ACTIONS = allChoices<Resolution['action']>()([
  'acknowledge',
  'new_code',
  'confirm_handoff',
  'cancel',
  'retry_payment',
  'release_payment',
  'refund',
]);

export default function Queue(): ReactNode {
  const [which, filter] = useFilter('Status', ['open', 'resolved'], 'open');
  const open = which && (which === 'open' ? 'true' : 'false');
  return (
    <Page title="Queue" about="Providers’ work that needs a person’s decision." actions={filter}>
      <List
        filter={which}
        title="Exceptions"
        empty="Nothing needs you"
        everyMs={LIVE_MS}
        load={(api, page) => api.call('GET /fulfillment-exceptions', { query: { ...page, open } })}
        columns={{
          Order: ({ leg }) => leg.order_id,
          Problem: ({ code }) => words(code),
          Leg: ({ leg }) =>
            `${words(leg.category)}, ${price(leg.amount, leg.currency)}, ${leg.outcome ?? leg.status}`,
          Provider: ({ leg }) =>
            leg.provider_id && (
              <Link to="providers" id={leg.provider_id}>
                See the provider
              </Link>
            ),
          Status: ({ action }) => <State is={action ?? 'open'} />,
          Raised: ({ raised_at }) => when(raised_at),
        }}
        rowActions={({ id, code, leg, resolved_at }) =>
          !resolved_at && (
            <ActionDialog
              label="Resolve"
              title={`Resolve ${leg.order_id}`}
              about={words(code)}
              run={(api, form) =>
                api.call('POST /fulfillment-exceptions/{id}/resolve', {
                  path: { id },
                  body: {
                    action: form.choice('action', ACTIONS),
                    amount: form.amount('amount') || undefined,
                    note: form.optional('note'),
                  },
                })
              }
            >
              <NativeSelect name="action" label="Action" data={optionsOf(ACTIONS)} data-autofocus />
              <TextInput
                name="amount"
                label="Amount"
                description="For a refund"
                inputMode="decimal"
              />
              <TextInput name="note" label="Note" />
            </ActionDialog>
          )
        }
      />
    </Page>
  );
}
