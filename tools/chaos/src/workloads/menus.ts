import { everyOne, exactlyOnce, noneLost } from '../checks/finding.js';
import { type SeenMenu, wholeMenusOf } from '../checks/till.js';
import type { Cluster } from '../cluster.js';
import { announcedOnce, WHOLE_PAGES, type Workload } from './workload.js';

const ITEMS = 5;
const LOCATIONS = { north: 'America/Chicago', south: 'America/New_York' };
const LONG_AGO = '2020-01-01';

/** Every release rewrites every item's description to the release's name, so a mixture shows. */
export async function menus({ client }: Cluster): Promise<Workload[]> {
  for (const [id, time_zone] of Object.entries(LOCATIONS)) {
    await client.call('POST /locations', { body: { id, name: id, time_zone } });
  }
  const itemIds: string[] = [];
  while (itemIds.length < ITEMS) {
    const pricing = { base_price: '12.50', cost_to_make: '4.00' };
    const body = { name: `Dish ${itemIds.length}`, category: 'entree', pricing } as const;
    itemIds.push((await client.call('POST /menu/items', { body })).id);
  }

  const releases = new Map<string, { name: string; status: string }>();
  const publish = async (name: string): Promise<string> => {
    for (const id of itemIds) {
      await client.call('PATCH /menu/items/{id}', { path: { id }, body: { description: name } });
    }
    const { id } = await client.call('POST /menu/releases', {
      body: { name, effective_date: LONG_AGO },
    });
    const [path, items] = [{ id }, itemIds.map((item_id) => ({ item_id, action: 'add' as const }))];
    await client.call('POST /menu/releases/{id}/items/batch', { path, body: { items } });
    await client.call('POST /menu/releases/{id}/finalize', { path });
    await client.call('POST /menu/releases/{id}/publish', { path });
    releases.set(id, { name, status: 'published' });
    return id;
  };
  const seenMenus: SeenMenu[] = [];
  const look = async (id: string): Promise<string | null> => {
    const { release_id, items } = await client.call('GET /locations/{id}/menu', { path: { id } });
    seenMenus.push({ releaseId: release_id, descriptions: items.map((item) => item.description) });
    return release_id;
  };
  const mixtureIn = ({ releaseId, descriptions }: SeenMenu): string | false => {
    const name = releases.get(releaseId ?? '')?.name;
    const isWhole = descriptions.length === ITEMS && descriptions.every((each) => each === name);
    return !isWhole && `the menu of ${String(name)} had ${descriptions.join(', ')}`;
  };

  let inForce = await publish('opening');
  const chef: Workload = {
    name: 'releases',
    clients: 1,
    restMs: 500,
    async step(name, random) {
      const id = await publish(name);
      if (random.oneIn(4)) {
        const body = { reason: 'A mistake' };
        await client.call('POST /menu/releases/{id}/rollback', { path: { id }, body });
        releases.set(id, { name, status: 'rolled_back' });
      } else inForce = id;
      for (const location of Object.keys(LOCATIONS)) {
        if ((await look(location)) !== inForce) throw new Error(`${location} has another menu`);
      }
    },
    async check(recorder) {
      const kept = await Array.fromAsync(client.each('GET /menu/releases', { query: WHOLE_PAGES }));
      const atTills = wholeMenusOf(recorder.tillRecords()).filter(({ releaseId }) => releaseId);
      const ids = [...releases.keys()];
      return [
        ...exactlyOnce(
          'releases',
          [...releases].map(([id, { name, status }]) => `${name} as ${id}, ${status}`),
          kept.map(({ id, name, status }) => `${name} as ${id}, ${status}`),
        ),
        ...announcedOnce(recorder.changes(), ['menu.release_published'], 'release_id', ids),
        noneLost('the last release, at the tills', [inForce], [atTills.at(-1)?.releaseId ?? '']),
        everyOne('No menu is mixed', 'menus that a till put together', atTills, mixtureIn),
      ];
    },
  };
  const guests: Workload = {
    name: 'menu reads',
    clients: 1,
    restMs: 100,
    step: (_, random) => look(random.oneIn(2) ? 'north' : 'south'),
    check: () =>
      Promise.resolve([everyOne('No menu is mixed', 'menus read', seenMenus, mixtureIn)]),
  };
  return [chef, guests];
}
