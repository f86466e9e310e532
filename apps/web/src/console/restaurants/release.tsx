import type { Answer } from '@doorstep/sdk';
import { Button, Group, NativeSelect, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ActionDialog, Reason } from '../parts/action-dialog.js';
import { allChoices } from '../parts/all-choices.js';
import { addressOf, day, optionsOf, price, when, words } from '../parts/formatting.js';
import { Await, Facts, Link, Page, Panel, State } from '../parts/layout.js';
import { Rows } from '../parts/table.js';
import { all, useAnswer, useSession } from '../session.js';
import type { Item } from './item-form.js';

type Release = Answer<'GET /menu/releases/{id}'>;
type Difference = NonNullable<Release['difference']>;

const ACTIONS = allChoices<Release['items'][number]['action']>()([
  'add',
  'update',
  'price_change',
  'remove',
]);

export function ReleasePage({ id }: { id: string }): ReactNode {
  const answer = useAnswer((api) => api.call('GET /menu/releases/{id}', { path: { id } }));
  return (
    <Await answer={answer}>
      {(release) => (
        <Page
          title={release.name}
          about={<State is={release.status} />}
          actions={<Actions release={release} />}
        >
          <Panel
            title="Details"
            actions={release.published_at && <Link to="locations">See who is behind</Link>}
          >
            <Facts
              of={{
                'In force from': day(release.effective_date),
                Rollout: words(release.rollout),
                Published: when(release.published_at),
                'Rolled back': when(release.rolled_back_at),
                Reason: release.rollback_reason,
              }}
            />
          </Panel>
          {release.status === 'draft' && <Draft release={release} />}
          {release.difference && <Differences {...release.difference} />}
        </Page>
      )}
    </Await>
  );
}

function Actions({ release: { id, status, effective_date } }: { release: Release }): ReactNode {
  const path = { id };
  return (
    <>
      {(status === 'draft' || status === 'finalized') && (
        <ActionDialog
          label="Delete"
          look="plain"
          isGrave
          about="The release is deleted. Its items stay as they are."
          run={async (api) => {
            await api.call('DELETE /menu/releases/{id}', { path });
            location.assign(addressOf('releases'));
          }}
        />
      )}
      {status === 'draft' && (
        <ActionDialog
          label="Finalize"
          look="main"
          about="Freezes the draft, and shows how it differs from the menu."
          run={(api) => api.call('POST /menu/releases/{id}/finalize', { path })}
        />
      )}
      {status === 'finalized' && (
        <ActionDialog
          label="Publish"
          look="main"
          about={`Every location gets this menu, in force from ${day(effective_date)}.`}
          run={(api) => api.call('POST /menu/releases/{id}/publish', { path })}
        />
      )}
      {status === 'published' && (
        <ActionDialog
          label="Roll back"
          look="plain"
          isGrave
          about="Every location goes back to the menu before this release."
          run={(api, form) =>
            api.call('POST /menu/releases/{id}/rollback', {
              path,
              body: { reason: form.text('reason') },
            })
          }
        >
          <Reason />
        </ActionDialog>
      )}
    </>
  );
}

function Draft({ release }: { release: Release }): ReactNode {
  const path = { id: release.id };
  const answer = useAnswer((api) => all(api.each('GET /menu/items')));
  return (
    <Await answer={answer}>
      {(items) => {
        const others = items.filter(
          ({ id }) => !release.items.some(({ item_id }) => item_id === id),
        );
        return (
          <Panel
            title="Items in the draft"
            actions={
              <ActionDialog
                label="Put them in"
                opener="Choose items"
                title="Choose items"
                look="plain"
                run={(api, form) => {
                  const chosen = others.flatMap(({ id }) =>
                    form.choices(id, ACTIONS).map((action) => ({ item_id: id, action })),
                  );
                  if (chosen.length === 0)
                    throw new Error('Choose what to do with at least one item.');
                  return api.call('POST /menu/releases/{id}/items/batch', {
                    path,
                    body: { items: chosen },
                  });
                }}
              >
                <Choices items={others} />
              </ActionDialog>
            }
          >
            <Rows
              title="Items in the draft"
              empty="No items yet"
              rows={release.items.map((line) => ({ ...line, id: line.item_id }))}
              columns={{
                Item: (line) => items.find(({ id }) => id === line.id)?.name,
                Action: (line) => words(line.action),
              }}
              rowActions={({ item_id }) => (
                <ActionDialog
                  label="Take out"
                  run={(api) =>
                    api.call('DELETE /menu/releases/{id}/items/{item_id}', {
                      path: { ...path, item_id },
                    })
                  }
                />
              )}
            />
          </Panel>
        );
      }}
    </Await>
  );
}

function Choices({ items }: { items: Item[] }): ReactNode {
  const [chosen, setChosen] = useState<Record<string, string>>({});
  const fresh = items.filter(({ lifecycle }) => lifecycle === 'draft');
  return (
    <>
      <Button
        variant="light"
        disabled={fresh.length === 0}
        onClick={() =>
          setChosen({ ...chosen, ...Object.fromEntries(fresh.map(({ id }) => [id, 'add'])) })
        }
      >
        Add every new item
      </Button>
      {items.map(({ id, name }) => (
        <Group key={id} justify="space-between" wrap="nowrap">
          <Text size="sm">{name}</Text>
          <NativeSelect
            name={id}
            aria-label={name}
            miw={140}
            value={chosen[id] ?? ''}
            data={[{ value: '', label: 'Leave out' }, ...optionsOf(ACTIONS)]}
            onChange={({ target }) => setChosen({ ...chosen, [id]: target.value })}
          />
        </Group>
      ))}
    </>
  );
}

function inWords(value: unknown): string {
  if (Array.isArray(value)) return value.map(inWords).join(', ') || 'none';
  if (value && typeof value === 'object') return `(${Object.values(value).map(inWords).join(' ')})`;
  if (typeof value === 'number') return String(value);
  return typeof value === 'string' && value ? value : 'none';
}

function Differences({ added, changed, removed, unchanged }: Difference): ReactNode {
  const { currency } = useSession().tenant;
  const shown = (item: Difference['added'][number], field: string): string =>
    field === 'price'
      ? price(item.price, currency)
      : inWords(new Map(Object.entries(item)).get(field));
  const rows = [
    ...added.map((item) => ({ item, change: 'added', details: [] })),
    ...changed.map(({ fields, before, after }) => ({
      item: after,
      change: 'changed',
      details: fields.map(
        (field) => `${words(field)}: ${shown(before, field)} → ${shown(after, field)}`,
      ),
    })),
    ...removed.map((item) => ({ item, change: 'removed', details: [] })),
  ];
  return (
    <Panel
      title="Differences"
      actions={
        <Text size="sm" c="dimmed">
          {unchanged.length > 0 && `${unchanged.length} more in the release, as they were`}
        </Text>
      }
    >
      <Rows
        title="Differences"
        empty="The menu stays the same"
        rows={rows}
        columns={{
          Item: ({ item }) => item.name,
          Change: ({ change }) => <State is={change} />,
          Price: ({ item }) => price(item.price, currency),
          Details: ({ details }) =>
            details.join('\n') && <div className="exact">{details.join('\n')}</div>,
        }}
      />
    </Panel>
  );
}
