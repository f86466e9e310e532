import { readFileSync } from 'node:fs';
import type { DoorstepClient } from '@doorstep/sdk';
import { done, heading } from '../terminal.js';

interface Imported {
  readonly rows: readonly { readonly id: string }[];
}

/** Imports the sample restaurants and their menu, and publishes it to all of them. */
export async function publishSampleMenu(operator: DoorstepClient): Promise<void> {
  const importSample = (path: string, name: string): Promise<Imported> =>
    operator.upload(
      path,
      readFileSync(new URL(`../../samples/${name}`, import.meta.url)),
      'text/csv',
    );
  heading('One menu, from a spreadsheet to every restaurant');

  const locations = await importSample('/locations/import', 'locations.csv');
  const items = await importSample('/menu/items/import', 'menu.csv');
  done(`The chef imports ${items.rows.length} items, for ${locations.rows.length} restaurants`);

  const release = await operator.post<{ id: string }>('/menu/releases', {
    name: 'Opening menu',
    effective_date: new Date().toISOString().slice(0, 10),
  });
  const path = `/menu/releases/${release.id}`;
  await operator.post(`${path}/items/batch`, {
    items: items.rows.map(({ id }) => ({ item_id: id, action: 'add' })),
  });
  await operator.post(`${path}/finalize`);
  await operator.post(`${path}/publish`);

  for (const { id } of locations.rows) {
    const menu = await operator.get<{ release_id: string | null }>(`/locations/${id}/menu`);
    if (menu.release_id !== release.id) throw new Error(`The sample menu did not reach ${id}.`);
    await operator.post(`/locations/${id}/acknowledge`, { release_id: release.id });
  }
  done('One release puts them on every menu at once, and each restaurant acknowledges it');
}
