import { Group, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ActionDialog, Download, Reason } from '../parts/action-dialog.js';
import { when, words } from '../parts/formatting.js';
import { Await, Link, Page, State, Totals } from '../parts/layout.js';
import { List, Search } from '../parts/table.js';
import type { SectionProps } from '../section-props.js';
import { useAnswer } from '../session.js';
import { Import } from './import.js';

export default function Loyalty({ id }: SectionProps): ReactNode {
  const [search, setSearch] = useState<string>();
  if (id) return <Account id={id} />;
  return (
    <Page
      title="Loyalty"
      about="Look a member up, and see how each point came and went."
      actions={
        <>
          <Search label="Name or email" onSearch={setSearch} />
          <Download label="Export" path="/loyalty/accounts/export" name="members.csv" />
          <Import route="POST /loyalty/accounts/import" what="members" />
          <ActionDialog
            label="Enrol a member"
            look="main"
            run={(api, form) =>
              api.call('POST /loyalty/accounts', {
                body: {
                  customer_id: form.text('id'),
                  name: form.text('name'),
                  email: form.text('email'),
                },
              })
            }
          >
            <TextInput name="name" label="Name" required data-autofocus />
            <TextInput name="email" label="Email" type="email" required />
            <TextInput
              name="id"
              label="Customer id"
              description="As your ordering system knows them"
              required
            />
          </ActionDialog>
        </>
      }
    >
      <List
        filter={search}
        title="Members"
        empty="No members found"
        load={(api, page) => api.call('GET /loyalty/accounts', { query: { ...page, search } })}
        columns={{
          Member: (account) => (
            <Link to="loyalty" id={account.id}>
              {account.name ?? account.customer_id}
            </Link>
          ),
          Email: (account) => account.email,
          Tier: (account) => account.tier,
          Points: (account) => account.balance.toLocaleString(),
          Status: (account) => <State is={account.status} />,
        }}
      />
    </Page>
  );
}

function Account({ id }: { id: string }): ReactNode {
  const path = { id };
  const answer = useAnswer((api) => api.call('GET /loyalty/accounts/{id}', { path }));
  return (
    <Await answer={answer}>
      {(account) => (
        <Page
          title={account.name ?? account.customer_id}
          about={
            <Group gap="xs">
              <State is={account.status} />
              {[account.email, account.tier, account.suspension_reason].filter(Boolean).join(' · ')}
            </Group>
          }
          actions={
            <>
              {account.status === 'active' ? (
                <ActionDialog
                  label="Suspend"
                  look="plain"
                  isGrave
                  about="The account neither earns nor spends until you reactivate it."
                  run={(api, form) =>
                    api.call('POST /loyalty/accounts/{id}/suspend', {
                      path,
                      body: { reason: form.text('reason') },
                    })
                  }
                >
                  <Reason />
                </ActionDialog>
              ) : (
                <ActionDialog
                  label="Reactivate"
                  look="plain"
                  run={(api) => api.call('POST /loyalty/accounts/{id}/reactivate', { path })}
                />
              )}
              <ActionDialog
                label="Adjust the points"
                look="main"
                run={(api, form) =>
                  api.call('POST /loyalty/accounts/{id}/adjustments', {
                    path,
                    body: { points: form.number('points'), reason: form.text('reason') },
                  })
                }
              >
                <TextInput
                  name="points"
                  label="Points"
                  description="A negative number takes points away"
                  type="number"
                  required
                  data-autofocus
                />
                <Reason />
              </ActionDialog>
            </>
          }
        >
          <Totals
            of={{
              Balance: account.balance,
              Held: account.held_points,
              Owed: account.debt,
              Lifetime: account.lifetime_points,
            }}
          />
          <List
            title="Ledger"
            empty="No points yet"
            load={(api, query) =>
              api.call('GET /loyalty/accounts/{id}/transactions', { path, query })
            }
            columns={{
              When: (line) => when(line.occurred_at),
              Kind: (line) => words(line.kind),
              Reason: (line) => [line.reason, line.order_ref].filter(Boolean).join(' · '),
              Points: (line) => line.points.toLocaleString([], { signDisplay: 'exceptZero' }),
              Balance: (line) => line.balance.toLocaleString(),
            }}
          />
        </Page>
      )}
    </Await>
  );
}
