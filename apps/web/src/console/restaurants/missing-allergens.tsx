import { Alert, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { ActionDialog } from '../parts/action-dialog.js';
import { words } from '../parts/formatting.js';
import { List } from '../parts/table.js';
import { useAnswer } from '../session.js';

/** Shows nothing while every menu in force lists all that its items are known to contain. */
export function MissingAllergens(): ReactNode {
  const first = useAnswer((api) =>
    api.call('GET /menu/missing-allergens', { query: { limit: 1 } }),
  );
  if (!first.value?.data.length) return null;
  return (
    <Stack>
      <Alert color="red" title="Some menus do not list every allergen">
        These items have gained an allergen since they were released, and guests cannot see it.
      </Alert>
      <List
        title="Menus that are out of date"
        empty="Every menu lists its allergens"
        load={(api, query) => api.call('GET /menu/missing-allergens', { query })}
        actions={
          <ActionDialog
            label="Add the allergens"
            look="main"
            about="Every menu and till lists them at once, and loses any dietary tag that they contradict. No price or other detail changes."
            run={(api) => api.call('POST /menu/missing-allergens/add')}
          />
        }
        columns={{
          Location: (menu) => `${menu.location_name} (${menu.location_id})`,
          'Not listed': ({ items }) =>
            items.map(({ item_id, name, missing_allergens }) => (
              <div key={item_id}>
                {name}: {missing_allergens.map(words).join(', ')}
              </div>
            )),
        }}
      />
    </Stack>
  );
}
