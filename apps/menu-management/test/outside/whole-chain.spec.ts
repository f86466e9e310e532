// 500 locations and 300 items, through the gateway, on Kafka where there is one.
import { openPool } from '@doorstep/messaging';
import { createEventLog, Deployment, EVENT_LOG_KINDS, ok, waitFor } from '@doorstep/testing';
import { csv, operating, tillMenu } from '../chain.js';

const ZONES = ['America/Chicago', 'America/New_York', 'Europe/Berlin', 'Asia/Tokyo'];
let deployment, chain, pool, log, items;

beforeAll(async () => {
  const eventLog = await createEventLog(EVENT_LOG_KINDS.at(-1));
  deployment = await Deployment.start(['menu-management'], eventLog);
  pool = openPool(deployment.service('menu-management').settings.DATABASE_URL);
  log = await eventLog.open();
  chain = operating(deployment.api());
  const locations = csv('id,name,time_zone', 500, (at) => `site-${at},Site,${ZONES[at % 4]}`);
  await ok(chain.api.post('/locations/import', locations));
  items = await priceAll('1.00');
  await chain.published(items.map((item) => [item]));
});
afterAll(async () => {
  await Promise.all([log?.close(), pool?.end()]);
  await deployment?.stop();
});

async function priceAll(price, { name = 'Dish', description = 'Good' } = {}) {
  const line = (at) => `${name} ${at},entree,${description},${price},0.50`;
  return (await ok(chain.importItems(csv('name,category,description,price,cost', 300, line)))).rows;
}
const repricing = async (price) =>
  chain.finalized((await priceAll(price)).map((item) => [item, 'price_change']));

/** The release, the number of items, and every price among them. */
async function glance(site) {
  const menu = await chain.menu(`site-${site % 500}`);
  return [
    menu.release_id,
    menu.items.length,
    ...new Set(menu.items.map(({ price }) => price)),
  ].join();
}

test('readers never see a mixed menu, nor the old one once a change is acknowledged', async () => {
  const release = await repricing('2.00');
  const [before, after] = [await glance(0), `${release.id},300,2.00`];
  expect(before).toMatch(/,300,1\.00$/);
  let [phase, reads] = ['before', 0];
  const seen = {};
  const readers = Array.from({ length: 8 }, async () => {
    while (phase !== 'done') {
      const began = phase;
      const menu = await glance(reads++);
      (seen[began === phase ? phase : 'between'] ??= new Set()).add(menu);
    }
  });
  const readEverywhere = (name) => {
    const target = reads + 510;
    phase = name;
    return waitFor('a read at every location', () => reads > target);
  };
  await readEverywhere('before');
  phase = 'between';
  await ok(chain.command(release, 'publish'));
  await readEverywhere('published');
  phase = 'between';
  await ok(chain.command(release, 'rollback'));
  await readEverywhere('restored');
  phase = 'done';
  await Promise.all(readers);
  expect(seen).toEqual({
    before: new Set([before]),
    between: new Set([before, after]),
    published: new Set([after]),
    restored: new Set([before]),
  });
});

test('a publish that is killed at its last write leaves nothing, and can be sent again', async () => {
  const [before, release] = [await glance(0), await repricing('3.00')];
  const blocker = await pool.connect();
  await blocker.query('BEGIN; LOCK messaging.outbox IN SHARE MODE');
  const publishing = chain.command(release, 'publish');
  const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database()
    AND wait_event_type = 'Lock' AND query LIKE '%INSERT INTO messaging.outbox%'`;
  await waitFor(
    'the publish to be all but done',
    async () => (await pool.query(waiting)).rowCount > 0,
  );
  deployment.kill('menu-management');
  expect((await publishing).status).toBe(503);
  await blocker.query('ROLLBACK');
  blocker.release();
  expect(await waitFor('the service', () => glance(1))).toBe(before);
  expect((await ok(chain.api.get(`/menu/releases/${release.id}`))).status).toBe('finalized');

  await ok(chain.command(release, 'publish'));
  deployment.kill('menu-management');
  expect(await waitFor('the service', () => glance(2))).toBe(`${release.id},300,3.00`);
});

test('a new till gets a menu larger than one message, and old pages are written over', async () => {
  const { release_id: small } = await chain.menu('site-0');
  const long = await priceAll('4.00', { name: 'Feast', description: '🍲'.repeat(1000) });
  const large = await chain.published(long.map((item) => [item]));
  const records = [];
  const till = log.subscribe({
    group: 'a-till',
    topics: ['restaurant.menus'],
    handle: async (batch) => {
      records.push(...batch.map(({ key, value }) => ({ key, ...JSON.parse(value.toString()) })));
    },
  });
  const menuOf = (releaseId) =>
    waitFor('a whole menu', () => {
      const menu = tillMenu(records, 'Asia/Tokyo');
      return menu?.releaseId === releaseId && menu.items;
    });
  try {
    const loaded = await menuOf(large.id);
    expect(Buffer.byteLength(JSON.stringify(loaded))).toBeGreaterThan(1024 * 1024);
    expect(loaded.map((item) => [item.menuItemId, item.itemPrice])).toEqual(
      (await chain.menu('site-3')).items.map((item) => [item.id, item.price]),
    );
    const lastPage = records.findLast(({ payload }) => payload.page === 3).key;
    const partial = records.filter(({ key }) => key !== lastPage);
    expect(tillMenu(partial, 'Asia/Tokyo')).toBeUndefined();

    await ok(chain.command(large, 'rollback'));
    expect(await menuOf(small)).toHaveLength(300);
    const itemsKept = () =>
      [...new Map(records.map(({ key, payload }) => [key, payload])).values()].flatMap(
        (payload) => payload.menuItems ?? [],
      );
    await waitFor('the pages of the large menu to be emptied', () => itemsKept().length === 300);
  } finally {
    await till.stop();
  }
});

test('the gateway passes on the ETag and its 304', async () => {
  const { headers } = await chain.api.get('/locations/site-0/menu');
  const again = await chain.api.get('/locations/site-0/menu', {
    'if-none-match': headers.get('etag'),
  });
  expect([again.status, again.body]).toEqual([304, '']);
  const { paths } = await ok(chain.api.get('~/openapi.json'));
  expect(paths['/api/v1/locations/{id}/menu'].get['x-roles']).toContain('location');
});
