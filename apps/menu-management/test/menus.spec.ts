import { createHash } from 'node:crypto';
import { ok, outcome, TestService, waitFor } from '@doorstep/testing';
import { parse } from 'parse5';
import { menuManagement } from '../src/menu-management.module.js';
import { MenuPublisher } from '../src/restaurants/menu-publisher.js';
import { newChain, setClock } from './chain.js';

const ZONE = 'America/New_York';
let service, chain, api;
beforeAll(async () => {
  service = await TestService.start(menuManagement);
});
afterAll(() => service.stop());
beforeEach(async () => {
  setClock(service, '2027-01-10T12:00:00Z');
  chain = await newChain(service, ZONE);
  api = chain.api;
});

const serve = async (name, more = {}) => {
  const item = await chain.item(name, '5.00', more);
  return { ...item, release: await chain.published([[item]]) };
};
const availability = (times) =>
  Promise.all(times.map(async (at) => (await chain.menu('north', at)).items[0].available));
const asNorth = () => service.as('location', { ...chain.who, subject: 'north' });

test('hours follow the wall clock on the nights that it changes', async () => {
  await serve('Late bite', { hours: [{ days: ['sat'], from: '22:00', to: '03:00' }] });
  const [fourHours, sixHours] = [
    [
      '2027-03-14T02:59:59Z',
      '2027-03-14T03:00:00Z',
      '2027-03-14T06:59:59Z',
      '2027-03-14T07:00:00Z',
    ],
    [
      '2027-11-07T01:59:59Z',
      '2027-11-07T02:00:00Z',
      '2027-11-07T07:59:59Z',
      '2027-11-07T08:00:00Z',
    ],
  ];
  expect(await availability(fourHours)).toEqual([false, true, true, false]);
  expect(await availability(sixHours)).toEqual([false, true, true, false]);
  const otherNights = ['2027-03-13T01:00:00-05:00', '2027-03-14T23:00:00-04:00'];
  expect(await availability(otherNights)).toEqual([false, false]);
});

test("Sunday's late hours run into Monday, and the menu turns with no change made", async () => {
  await serve('Late bite', { hours: [{ days: ['sun'], from: '22:00', to: '02:00' }] });
  setClock(service, '2027-01-11T01:59:59-05:00');
  expect((await chain.menu()).items[0].available).toBe(true);
  setClock(service, '2027-01-11T02:00:00-05:00');
  expect((await chain.menu()).items[0].unavailable_reason).toBe('outside_hours');
});

test('a season may pass New Year, and ends at local midnight', async () => {
  await serve('Punch', { season: { from: '12-01', to: '01-31' } });
  const times = ['2027-02-01T04:59:59Z', '2027-02-01T05:00:00Z', '2027-12-01T06:00:00+01:00'];
  expect(await availability(times)).toEqual([true, false, true]);
});

test("one location's items, prices and exclusions are not another's", async () => {
  await chain.location('south');
  await serve('Chowder', { location_ids: ['south'] });
  const [soup, stew] = [await serve('Soup'), await serve('Stew')];
  setClock(service, '2027-01-11T12:00:00Z');
  await ok(api.send('PUT', `/locations/north/overrides/${soup.id}`, { price: '0' }));
  await ok(api.send('PUT', `/locations/north/overrides/${stew.id}`, { excluded: true }));
  expect(await chain.lines('north')).toEqual(['Soup 0.00']);
  expect(await chain.lines('south')).toEqual(['Chowder 5.00', 'Soup 5.00', 'Stew 5.00']);
  expect(await chain.lines('north', '2027-01-11T11:00:00Z')).toEqual(['Soup 5.00', 'Stew 5.00']);
  expect((await chain.events('restaurant.menus')).at(-1).payload).toMatchObject({
    locationId: 'north',
    localPrices: [{ menuItemId: soup.id, itemPrice: '0.00' }],
    notServed: [stew.id],
  });
  expect(await outcome(asNorth().get('/locations/south/menu'))).toEqual([
    404,
    'location.not_found',
  ]);
  expect((await service.as('partner').get('/locations/north/menu')).status).toBe(404);
});

test('a sold-out item comes back by itself, and the ETag follows', async () => {
  const soup = await serve('Soup');
  const held = {
    'if-none-match': `"x", W/${(await api.get('/locations/north/menu')).headers.get('etag')}`,
  };
  const read = () => asNorth().get('/locations/north/menu', held);
  const sellOut = (until, at = 'north') =>
    asNorth().send('PUT', `/locations/${at}/sold-out/${soup.id}`, { until });
  await chain.location('south');
  expect((await read()).status).toBe(304);
  expect((await sellOut('2027-01-10T11:00:00Z')).status).toBe(400);
  expect((await sellOut('2027-01-10T13:00:00Z', 'south')).status).toBe(404);
  await ok(sellOut('2027-01-10T12:00:30Z'));
  expect((await read()).body.items).toMatchObject([
    { available: false, sold_out_until: '2027-01-10T12:00:30.000Z' },
  ]);
  setClock(service, '2027-01-10T12:00:30Z');
  expect((await read()).status).toBe(304);
});

test('any real time can be asked for, and a change of zone leaves the past alone', async () => {
  await serve('Eggs', { hours: [{ from: '07:00', to: '11:00' }] });
  expect(await chain.lines('north', '0001-01-01T00:00:00Z')).toEqual([]);
  expect(await chain.lines('north', '9999-12-31T23:59:59Z')).toEqual(['Eggs 5.00']);
  expect((await api.get('/locations/north/menu?at=tomorrow')).status).toBe(400);
  setClock(service, '2027-01-12T00:00:00Z');
  await ok(api.send('PATCH', '/locations/north', { time_zone: 'UTC' }));
  expect(await availability(['2027-01-11T13:00:00Z', '2027-01-12T13:00:00Z'])).toEqual([
    true,
    false,
  ]);
});

test('an operator sees who is behind, after a publish and after a rollback', async () => {
  await chain.location('south');
  const listed = async (behind) =>
    (await ok(api.get(`/locations?behind=${behind}`))).data.map(({ id }) => id);
  const acknowledge = (id, release) =>
    api.post(`/locations/${id}/acknowledge`, { release_id: release.id });
  expect(await listed(true)).toEqual([]);
  const first = (await serve('Soup')).release;
  expect(await listed(true)).toEqual(['north', 'south']);
  await ok(acknowledge('south', first));
  const second = (await serve('Stew')).release;
  expect((await ok(acknowledge('north', second))).behind).toBe(false);
  expect([await listed(true), await listed(false)]).toEqual([['south'], ['north']]);
  await ok(chain.command(second, 'rollback'));
  expect(await listed(true)).toEqual(['north']);
  expect(await ok(api.get('/menu/rollout'))).toEqual({ locations: 2, behind: 1 });
  expect(await outcome(acknowledge('north', await chain.draft([])))).toEqual([
    409,
    'menu.release_not_in_force',
  ]);
});

test("a future release is announced at each zone's midnight, with no request", async () => {
  await chain.location('tokyo', 'Asia/Tokyo');
  const first = (await serve('Soup')).release;
  const terms = { effective_date: '2027-01-12', rollout: 'local_date' };
  const next = await chain.published([[await chain.item('Stew')]], terms);
  const changes = async () =>
    (await chain.events())
      .filter((event) => event.event_type === 'menu.changed')
      .map(({ payload }) => [payload.release_id, ...payload.time_zones]);
  const inForce = async () =>
    (await chain.events('restaurant.menus'))
      .findLast(({ payload }) => payload.menus)
      .payload.menus.map((menu) => [menu.releaseId, menu.slot, ...menu.timeZones]);
  expect(await changes()).toEqual([[first.id, ZONE, 'Asia/Tokyo']]);

  // From here the clock runs, so the timer has to wake by itself.
  const offset = Date.parse('2027-01-11T15:00:00Z') - Date.now() - 200;
  setClock(service, () => Date.now() + offset);
  service.running.app.get(MenuPublisher).reschedule();
  await waitFor('midnight in Tokyo', async () => (await changes()).length === 2);
  expect(await inForce()).toEqual([
    [first.id, 0, ZONE],
    [next.id, 1, 'Asia/Tokyo'],
  ]);

  await service.restart();
  setClock(service, '2027-01-12T05:00:00Z');
  service.running.app.get(MenuPublisher).reschedule();
  await waitFor('midnight in New York', async () => (await changes()).length === 3);
  expect((await changes()).slice(1)).toEqual([
    [next.id, 'Asia/Tokyo'],
    [next.id, ZONE],
  ]);
  await chain.location('paris', 'Europe/Paris');
  expect(await inForce()).toEqual([[next.id, 1, ZONE, 'Asia/Tokyo', 'Europe/Paris']]);
});

describe('for guests', () => {
  const NAME = '</script><img src=x onerror=alert(1)> & {{price}}';
  beforeEach(async () => {
    await ok(api.send('PATCH', '/locations/north', { name: NAME }));
    const options = [{ name: NAME, price: 1.5 }, { name: 'Rice' }];
    await serve(NAME, {
      description: NAME,
      dietary_tags: ['vegan'],
      allergens: ['tree_nuts'],
      modifier_groups: [{ name: 'Side', min: 1, max: 1, options }],
      recipe: { instructions: 'A secret' },
    });
    await serve('Gazpacho', { season: { from: '06-01', to: '08-31' } });
  });

  test('the printable menu keeps text as text, under a strict policy', async () => {
    const { body, headers } = await api.get('/locations/north/menu/print');
    const all = (node) => [node, ...(node.childNodes ?? []).flatMap(all)];
    const nodes = all(parse(body));
    const textOf = (tag) =>
      nodes.filter((node) => node.tagName === tag).map((node) => node.childNodes[0]?.value);
    expect([textOf('h1'), textOf('bdi'), textOf('span'), textOf('img')]).toEqual([
      [NAME],
      [NAME],
      ['$5.00'],
      [],
    ]);
    expect(textOf('p')).toEqual([
      NAME,
      `Side (choose 1): ${NAME} +$1.50, Rice`,
      'Vegan',
      'Contains tree nuts',
    ]);
    const hash = createHash('sha256').update(textOf('style')[0]).digest('base64');
    expect(headers.get('content-security-policy')).toContain(
      `default-src 'none'; style-src 'sha256-${hash}';`,
    );
  });

  test('the JSON-LD is a schema.org Menu that can stand inside a script element', async () => {
    const { body, headers } = await api.get('/locations/north/menu/json-ld');
    const offers = { '@type': 'Offer', price: '5.00', priceCurrency: 'USD' };
    const item = {
      '@type': 'MenuItem',
      name: NAME,
      offers,
      suitableForDiet: ['https://schema.org/VeganDiet'],
    };
    expect(body).toMatchObject({
      '@type': 'Menu',
      hasMenuSection: [{ name: 'Entrées', hasMenuItem: [item] }],
    });
    const escaped = JSON.stringify(body).replaceAll('<', '\\u003c');
    expect(Number(headers.get('content-length'))).toBe(Buffer.byteLength(escaped));
  });

  test('no form of the menu has a cost or a recipe', async () => {
    const forms = ['', '/print', '/json-ld'].map((form) =>
      ok(api.get(`/locations/north/menu${form}`)),
    );
    expect(JSON.stringify(await Promise.all(forms))).not.toMatch(/secret|cost|recipe|1\.00/);
  });
});
