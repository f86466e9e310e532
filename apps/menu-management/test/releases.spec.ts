import { PUBLISHED_EVENTS } from '@doorstep/messages';
import { ok, outcome, TestService } from '@doorstep/testing';
import { menuManagement } from '../src/menu-management.module.js';
import { describeAllergens } from './allergens.js';
import { newChain, operating, setClock } from './chain.js';

let service, chain, api, soup, stew;
beforeAll(async () => {
  service = await TestService.start(menuManagement);
});
afterAll(() => service.stop());
beforeEach(async () => {
  setClock(service, '2027-01-10T12:00:00Z');
  chain = await newChain(service, 'America/Chicago');
  api = chain.api;
  soup = await chain.item('Soup', '5.00', { recipe: { instructions: 'A secret' } });
  stew = await chain.item('Stew', '9.00');
});

const rename = (item, name) => ok(api.send('PATCH', `/menu/items/${item.id}`, { name }));
const refusalOf = async (release, name) => {
  const { status, body } = await chain.command(release, name);
  return [status, body.code, body.facts?.release_id];
};

test('a release is reviewed, published and taken back, and the past stays as it was', async () => {
  const [pie, tart] = [await chain.item('Pie', '4.00'), await chain.item('Tart', '3.00')];
  await chain.published([[soup], [stew], [pie]]);
  const first = await api.get('/locations/north/menu');

  await chain.reprice(soup, '6.00');
  await rename(soup, 'Not yet released');
  await rename(stew, 'Hotpot');
  const entries = [[soup, 'price_change'], [stew, 'update'], [pie, 'remove'], [tart]];
  const second = await chain.finalized(entries);
  expect(second.difference).toMatchObject({
    added: [{ name: 'Tart' }],
    removed: [{ name: 'Pie' }],
    changed: [
      { fields: ['price'], before: { price: '5.00' }, after: { price: '6.00' } },
      { fields: ['name'] },
    ],
  });
  await rename(tart, 'Too late');
  await chain.reprice(tart, '99.00');

  setClock(service, '2027-01-11T12:00:00Z');
  await ok(chain.command(second, 'publish'));
  const changed = ['Hotpot 9.00', 'Soup 6.00', 'Tart 3.00'];
  expect(await chain.lines()).toEqual(changed);

  setClock(service, '2027-01-12T12:00:00Z');
  expect((await ok(chain.command(second, 'rollback'))).status).toBe('rolled_back');
  const restored = await api.get('/locations/north/menu');
  expect([restored.body, restored.headers.get('etag')]).toEqual([
    first.body,
    first.headers.get('etag'),
  ]);
  expect(await chain.lines('north', '2027-01-11T18:00:00Z')).toEqual(changed);
  expect(await chain.menu('north', '2027-01-09T00:00:00Z')).toMatchObject({
    release_id: null,
    items: [],
  });
});

test('a step out of turn is refused with its cause', async () => {
  const wrongStatus = [409, 'menu.release_wrong_status'];
  const draft = await chain.draft([]);
  const add = (item, action = 'add') =>
    outcome(api.post(`/menu/releases/${draft.id}/items`, { item_id: item.id, action }));
  expect(await outcome(chain.command(draft, 'finalize'))).toEqual([409, 'menu.release_empty']);
  expect(await outcome(chain.command(draft, 'publish'))).toEqual(wrongStatus);
  await add(stew);
  await ok(api.post(`/menu/items/${stew.id}/retire`, { reason: 'Gone' }));
  expect(await add(stew)).toEqual([409, 'menu.item_retired']);
  expect(await outcome(chain.command(draft, 'finalize'))).toEqual([409, 'menu.item_retired']);
  await ok(api.send('DELETE', `/menu/releases/${draft.id}/items/${stew.id}`));
  await add(soup, 'update');
  expect(await outcome(chain.command(draft, 'finalize'))).toEqual([409, 'menu.item_not_on_menu']);
  await add(soup);
  await ok(chain.command(draft, 'finalize'));
  expect(await add(soup)).toEqual(wrongStatus);
  expect(await outcome(api.send('PATCH', `/menu/releases/${draft.id}`, { name: 'x' }))).toEqual(
    wrongStatus,
  );
  expect(await outcome(chain.command(draft, 'rollback'))).toEqual(wrongStatus);
  await ok(chain.command(draft, 'publish'));
  expect(await outcome(api.send('DELETE', `/menu/releases/${draft.id}`))).toEqual(wrongStatus);
  await ok(chain.command(draft, 'rollback'));
  expect(await outcome(chain.command(draft, 'publish'))).toEqual(wrongStatus);
  expect((await service.as('operator').get(`/menu/releases/${draft.id}`)).status).toBe(404);
});

test.each(['0000-01-01', '2027-02-30', '10/01/2027'])(
  '%s is not an effective date',
  async (date) => {
    const { status, body } = await api.post('/menu/releases', { name: 'x', effective_date: date });
    expect([status, body.errors[0].field]).toEqual([400, 'effective_date']);
  },
);

describe('releases prepared side by side', () => {
  test('both count if they touch different items', async () => {
    const releases = [await chain.finalized([[soup]]), await chain.finalized([[stew]])];
    await Promise.all(releases.map((release) => ok(chain.command(release, 'publish'))));
    expect(await chain.lines()).toEqual(['Soup 5.00', 'Stew 9.00']);
  });

  test('cannot both change one item, even at the same moment', async () => {
    await chain.published([[soup]]);
    await chain.reprice(soup, '6.00');
    const rivals = [
      await chain.finalized([[soup, 'price_change']]),
      await chain.finalized([[soup, 'update']]),
    ];
    const answers = await Promise.all(rivals.map((release) => refusalOf(release, 'publish')));
    const lost = answers.findIndex(([status]) => status !== 200);
    expect(answers[lost]).toEqual([409, 'menu.release_conflict', rivals[1 - lost].id]);
    const copy = await chain.published([], { copy_of: rivals[lost].id });
    expect((await chain.menu()).release_id).toBe(copy.id);
  });

  test('cannot bring back what a rollback took away', async () => {
    const first = await chain.published([[soup]]);
    const second = await chain.finalized([[soup, 'price_change']]);
    await ok(chain.command(first, 'rollback'));
    expect(await refusalOf(second, 'publish')).toEqual([409, 'menu.release_conflict', first.id]);
  });

  test("allow an urgent fix before next month's menu, unless that would undo it", async () => {
    await chain.published([[soup]]);
    await chain.reprice(soup, '7.00', '2027-02-01');
    const february = await chain.published([[soup, 'update']], { effective_date: '2027-02-01' });
    const undone = await chain.draft([[soup, 'remove']]);
    expect(await refusalOf(undone, 'finalize')).toEqual([
      409,
      'menu.release_out_of_order',
      february.id,
    ]);
    const fix = await chain.published([[stew]]);
    expect(await chain.lines()).toEqual(['Soup 5.00', 'Stew 9.00']);
    setClock(service, '2027-02-02T00:00:00Z');
    expect(await chain.lines()).toEqual(['Soup 7.00', 'Stew 9.00']);
    expect(await refusalOf(fix, 'rollback')).toEqual([409, 'menu.release_built_on', february.id]);
  });
});

test('a release that a later one builds on is rolled back only after it', async () => {
  const first = await chain.published([[soup]]);
  const second = await chain.published([[stew]], {
    name: 'February',
    effective_date: '2027-02-01',
  });
  const { status, body } = await chain.command(first, 'rollback');
  expect([status, body.detail]).toEqual([
    409,
    expect.stringContaining(`"February" (${second.id})`),
  ]);
  await ok(chain.command(second, 'rollback'));
  await ok(chain.command(first, 'rollback'));
  expect(await chain.lines('north', '2027-03-01T00:00:00Z')).toEqual([]);
});

test.each([
  ['simultaneous', 'Asia/Tokyo', '2027-03-14', '2027-03-14T06:00:00Z'],
  ['simultaneous', 'Asia/Tokyo', '2027-03-15', '2027-03-15T05:00:00Z'],
  ['local_date', 'Asia/Tokyo', '2027-03-14', '2027-03-13T15:00:00Z'],
  ['local_date', 'America/New_York', '2027-11-08', '2027-11-08T05:00:00Z'],
  // Havana skips midnight in March, and has it twice in November.
  ['local_date', 'America/Havana', '2027-03-14', '2027-03-14T05:00:00Z'],
  ['local_date', 'America/Havana', '2027-11-07', '2027-11-07T04:00:00Z'],
])(
  'a %s release from Chicago reaches %s for %s at %s',
  async (rollout, zone, effective_date, at) => {
    await chain.location('far', zone);
    await chain.published([[soup]], { rollout, effective_date });
    expect(await chain.lines('far', new Date(Date.parse(at) - 1).toISOString())).toEqual([]);
    expect(await chain.lines('far', at)).toEqual(['Soup 5.00']);
  },
);

test('another replica is right straight after each change, even if its clock is slow', async () => {
  const replica = await TestService.start(menuManagement, service.environment);
  try {
    setClock(replica, '2027-01-10T11:59:58Z');
    const other = operating(replica.as('operator', chain.who));
    expect(await other.lines()).toEqual([]);
    const release = await chain.published([[soup]]);
    expect(await other.lines()).toEqual(['Soup 5.00']);
    setClock(service, '2027-01-10T12:00:01Z');
    await ok(api.send('PUT', `/locations/north/overrides/${soup.id}`, { price: 4 }));
    expect(await other.lines()).toEqual(['Soup 4.00']);
    setClock(service, '2027-01-10T12:00:02Z');
    await ok(chain.command(release, 'rollback'));
    expect(await other.lines()).toEqual([]);
  } finally {
    await replica.stop();
  }
});

test('each command yields its own event, once, with no cost or recipe', async () => {
  const [north, release] = ['/locations/north', await chain.draft([[soup], [stew]])];
  await chain.reprice(soup, '6.00');
  await ok(api.send('PATCH', `/menu/releases/${release.id}`, { name: 'Spring' }));
  await ok(api.send('DELETE', `/menu/releases/${release.id}/items/${stew.id}`));
  await ok(chain.command(release, 'finalize'));
  const edit = { recipe: { instructions: 'A secret too' }, allergens: ['celery'] };
  await ok(api.send('PATCH', `/menu/items/${soup.id}`, edit));
  const publish = () =>
    ok(api.post(`/menu/releases/${release.id}/publish`, {}, { 'idempotency-key': 'k' }));
  expect(await publish()).toEqual(await publish());
  await ok(api.post(`${north}/acknowledge`, { release_id: release.id }));
  await ok(api.send('PATCH', north, { name: 'North' }));
  await ok(api.send('PUT', `${north}/overrides/${soup.id}`, { excluded: true }));
  await ok(api.send('DELETE', `${north}/overrides/${soup.id}`));
  await ok(api.send('PUT', `${north}/sold-out/${soup.id}`, { until: '2027-02-01T00:00:00Z' }));
  await ok(api.send('DELETE', `${north}/sold-out/${soup.id}`));
  await ok(chain.command(release, 'rollback'));
  await ok(api.send('DELETE', `/menu/releases/${(await chain.draft([])).id}`));
  await ok(api.post(`/menu/items/${stew.id}/retire`, { reason: 'Gone' }));

  const events = await chain.events();
  const declared = PUBLISHED_EVENTS.filter(({ topic }) => topic.name === 'menu-management.events');
  const twice = ['menu.item_created', 'menu.release_created', 'menu.changed'];
  expect(events.map((event) => event.event_type).sort()).toEqual(
    [...declared.map(({ type }) => type), ...twice].sort(),
  );
  for (const { event_type, payload } of events) {
    expect(declared.find(({ type }) => type === event_type).payload.parse(payload)).toEqual(
      payload,
    );
  }
  const told = [events, await chain.events('restaurant.menus')];
  expect(JSON.stringify(told)).not.toMatch(/secret|cost|"1\.00"/);
});

describeAllergens(() => ({ service, chain }));
