import { Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ActionDialog, Reason } from '../parts/action-dialog.js';
import { day, price, today, words } from '../parts/formatting.js';
import { Page, State } from '../parts/layout.js';
import { List, Search, useFilter } from '../parts/table.js';
import { useSession } from '../session.js';
import { Import } from './import.js';
import {
  CATEGORIES,
  changesOf,
  descriptionOf,
  type Item,
  ItemFields,
  PriceFields,
  pricingOf,
} from './item-form.js';
import { MissingAllergens } from './missing-allergens.js';

export default function Menu(): ReactNode {
  const [search, setSearch] = useState<string>();
  const [category, filter] = useFilter('Category', CATEGORIES);
  return (
    <Page
      title="Menu"
      about="No change here reaches a location until a release carries it."
      actions={
        <>
          <Search label="Find an item" onSearch={setSearch} />
          {filter}
          <Import route="POST /menu/items/import" what="items" />
          <ActionDialog
            label="Add an item"
            look="main"
            run={(api, form) =>
              api.call('POST /menu/items', {
                body: { ...descriptionOf(form), pricing: pricingOf(form) },
              })
            }
          >
            <ItemFields />
            <PriceFields />
          </ActionDialog>
        </>
      }
    >
      <MissingAllergens />
      <List
        filter={[category, search].join()}
        title="Items"
        empty={search ? 'No items found' : 'No items yet'}
        load={(api, page) => api.call('GET /menu/items', { query: { ...page, category, search } })}
        columns={{
          Item: (item) => (
            <>
              <Text size="sm" fw={600}>
                {item.name}
              </Text>
              <Text size="xs" c="dimmed">
                {item.description}
              </Text>
            </>
          ),
          Category: (item) => words(item.category),
          Allergens: (item) => item.allergens.map(words).join(', ') || null,
          Price: (item) => <Price item={item} />,
          Margin: ({ pricing }) =>
            pricing.margin_percent === null ? null : `${pricing.margin_percent.toFixed(1)}%`,
          Status: (item) => <State is={item.lifecycle} />,
        }}
        rowActions={(item) => item.lifecycle !== 'retired' && <ItemActions item={item} />}
      />
    </Page>
  );
}

/** Today's price, and those that are set for later. */
function Price({ item }: { item: Item }): ReactNode {
  const { currency, time_zone } = useSession().tenant;
  const now = today(time_zone);
  return (
    <>
      {price(item.pricing.base_price, currency)}
      {item.price_history.map(
        ({ base_price, effective_date }, index) =>
          effective_date !== null &&
          effective_date > now && (
            <Text key={index} size="xs" c="dimmed">
              {price(base_price, currency)} from {day(effective_date)}
            </Text>
          ),
      )}
    </>
  );
}

function ItemActions({ item }: { item: Item }): ReactNode {
  const { time_zone } = useSession().tenant;
  const path = { id: item.id };
  return (
    <>
      <ActionDialog
        label="Save"
        opener="Edit"
        title={`Edit ${item.name}`}
        isEdit
        run={(api, form) => api.call('PATCH /menu/items/{id}', { path, body: changesOf(form) })}
      >
        <ItemFields item={item} />
      </ActionDialog>
      <ActionDialog
        label="Reprice"
        title={`Reprice ${item.name}`}
        run={(api, form) =>
          api.call('POST /menu/items/{id}/price', {
            path,
            body: { pricing: pricingOf(form), effective_date: form.text('date') },
          })
        }
      >
        <PriceFields item={item} />
        <TextInput name="date" type="date" label="From" required defaultValue={today(time_zone)} />
      </ActionDialog>
      <ActionDialog
        label="Retire"
        title={`Retire ${item.name}`}
        isGrave
        about="It stays on the menu until a release removes it."
        run={(api, form) =>
          api.call('POST /menu/items/{id}/retire', { path, body: { reason: form.text('reason') } })
        }
      >
        <Reason />
      </ActionDialog>
    </>
  );
}
