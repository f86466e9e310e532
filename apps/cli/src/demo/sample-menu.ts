import { readFileSync } from 'node:fs';
import { DAY_MS } from '@doorstep/kernel';
import type { DoorstepClient } from '@doorstep/sdk';
import { heading, printSuccess } from '../terminal.js';

const sample = (name: string): Buffer =>
  readFileSync(new URL(`../../samples/${name}`, import.meta.url));

const idsOf = (rows: readonly { id: string | null }[]): string[] =>
  rows.flatMap(({ id }) => id ?? []);

/** Imports the sample restaurants and their menu, and publishes it to all of them. Returns their ids. */
export async function publishSampleMenu(operator: DoorstepClient): Promise<string[]> {
  heading('One menu, from a spreadsheet to every restaurant');

  const locations = await operator.call('POST /locations/import', {
    body: sample('locations.csv'),
  });
  const items = await operator.call('POST /menu/items/import', { body: sample('menu.csv') });
  printSuccess(
    `The chef imports ${items.rows.length} items, for ${locations.rows.length} restaurants`,
  );

  // A date that has begun in every time zone.
  const effective_date = new Date(Date.now() - DAY_MS / 2).toISOString().slice(0, 10);
  const release = await operator.call('POST /menu/releases', {
    body: { name: 'Opening menu', effective_date },
  });
  const path = { id: release.id };
  const body = { items: idsOf(items.rows).map((id) => ({ item_id: id, action: 'add' as const })) };
  await operator.call('POST /menu/releases/{id}/items/batch', { path, body });
  await operator.call('POST /menu/releases/{id}/finalize', { path });
  await operator.call('POST /menu/releases/{id}/publish', { path });

  for (const id of idsOf(locations.rows)) {
    const menu = await operator.call('GET /locations/{id}/menu', { path: { id } });
    if (menu.release_id !== release.id) throw new Error(`The sample menu did not reach ${id}.`);
    await operator.call('POST /locations/{id}/acknowledge', {
      path: { id },
      body: { release_id: release.id },
    });
  }
  printSuccess('One release puts them on every menu at once, and each restaurant acknowledges it');
  return idsOf(locations.rows);
}
