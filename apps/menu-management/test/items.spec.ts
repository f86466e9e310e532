import { readFileSync } from 'node:fs';
import { ok, outcome, TestService } from '@doorstep/testing';
import { menuManagement } from '../src/menu-management.module.js';
import { csv, newChain, operating, pricing, setClock } from './chain.js';
import { describeImports } from './imports.js';
import { describeLocations } from './locations.js';

let service, chain, api;
beforeAll(async () => {
  service = await TestService.start(menuManagement);
  setClock(service, '2027-01-10T12:00:00Z');
});
afterAll(() => service.stop());
beforeEach(async () => {
  chain = await newChain(service);
  api = chain.api;
});

const names = async (query = '') =>
  (await ok(api.get(`/menu/items${query}`))).data.map(({ name }) => name);

describe('an item', () => {
  test('changes only in the fields that are sent', async () => {
    const recipe = { instructions: 'Stir', ingredients: ['leek'], prep_time: 'PT5M', servings: 4 };
    const soup = await chain.item('Soup', '6', { recipe, description: 'Hot', allergens: ['milk'] });
    const changes = { name: 'Broth', recipe: { servings: 2 } };
    expect(await ok(api.send('PATCH', `/menu/items/${soup.id}`, changes))).toEqual({
      ...soup,
      name: 'Broth',
      recipe: { ...recipe, servings: 2 },
    });
    const repricing = api.send('PATCH', `/menu/items/${soup.id}`, { pricing: pricing('1') });
    expect((await repricing).body.detail).toMatch(/pricing is set with POST/);
  });

  test('loses what is sent as null or emptied', async () => {
    const recipe = { instructions: 'Stir', prep_time: 'PT5M', servings: 4 };
    const soup = await chain.item('Soup', '6', { recipe, description: 'Hot', allergens: ['milk'] });
    const patch = (changes) => ok(api.send('PATCH', `/menu/items/${soup.id}`, changes));
    expect((await patch({ allergens: null })).allergens).toEqual(['milk']);
    const cleared = {
      description: null,
      allergens: [],
      recipe: { prep_time: '', servings: null },
    };
    expect(await patch(cleared)).toEqual({
      ...soup,
      description: '',
      allergens: [],
      recipe: { instructions: 'Stir' },
    });
    expect((await patch({ recipe: null })).recipe).toEqual({});
  });

  test("shows today's price and margin, and keeps its history", async () => {
    const soup = await chain.item('Soup', '3.00');
    expect(soup.pricing.margin_percent).toBe(66.67);
    await chain.reprice(soup, '9.00', '2027-02-01');
    const { pricing: today, price_history } = await chain.reprice(soup, '0', '2027-01-10');
    expect(today).toEqual({ base_price: '0.00', cost_to_make: '1.00', margin_percent: null });
    expect(price_history.map((each) => [each.effective_date, each.base_price])).toEqual([
      [null, '3.00'],
      ['2027-02-01', '9.00'],
      ['2027-01-10', '0.00'],
    ]);
  });

  test('goes from draft to active or seasonal, and ends retired', async () => {
    const [soup, stew] = [await chain.item('Soup'), await chain.item('Stew')];
    const punch = await chain.item('Punch', '4', { season: { from: '12-01', to: '01-06' } });
    await chain.item('Pie');
    await chain.published([[soup], [punch]]);
    await ok(api.post(`/menu/items/${stew.id}/retire`, { reason: 'Nobody orders it' }));
    const stages = ['draft', 'active', 'seasonal', 'retired'];
    const found = await Promise.all(stages.map((stage) => names(`?lifecycle=${stage}`)));
    expect(found).toEqual([['Pie'], ['Soup'], ['Punch'], ['Stew']]);
    expect(await names('?category=side')).toEqual([]);
    const edit = api.send('PATCH', `/menu/items/${stew.id}`, { name: 'Hotpot' });
    expect(await outcome(edit)).toEqual([409, 'menu.item_retired']);
  });

  const options = [{ name: 'Rice' }];
  test.each([
    ['pricing.base_price', { pricing: pricing('1.005') }],
    ['name', { name: 'So\0up' }],
    ['allergens.0', { allergens: ['penuts'] }],
    ['hours.0.days', { hours: [{ days: [], from: '09:00', to: '11:00' }] }],
    ['hours.0.to', { hours: [{ from: '09:00', to: '25:00' }] }],
    ['season.to', { season: { from: '01-01', to: '02-30' } }],
    ['modifier_groups.0.min', { modifier_groups: [{ name: 'Side', min: 2, max: 1, options }] }],
    ['modifier_groups.0.max', { modifier_groups: [{ name: 'Side', max: 2, options }] }],
    ['recipe.prep_time', { recipe: { prep_time: 'soon' } }],
    ['location_ids', { location_ids: ['nowhere'] }],
  ])('with a bad %s is refused', async (field, more) => {
    const item = { name: 'Soup', category: 'entree', pricing: pricing('1'), ...more };
    const { status, body } = await api.post('/menu/items', item);
    expect([status, body.errors.map((error) => error.field)]).toEqual([400, [field]]);
  });

  test('is hidden from other tenants, and from those who may not see its cost', async () => {
    const path = `/menu/items/${(await chain.item('Soup')).id}`;
    expect((await service.as('operator').get(path)).status).toBe(404);
    expect((await service.as('partner', chain.who).get(path)).status).toBe(403);
  });
});

describe('an import', () => {
  const HEADER = 'name,category,description,price,cost';

  test("reads a chef's file, in a dry run first", async () => {
    const file = Buffer.from(
      'Frühjahr 2027\r\n\r\nName;Category;Description;Price;Cost;Allergens;Ingredients;Prep time;Notes\r\n' +
        '"Crème\nbrûlée";Desserts;;7,50 \x80;1,2;"Egg; Dairy";0,5 l cream, sugar;1 h 5 min;x\r\n;;;\r\n',
      'latin1',
    );
    expect((await ok(chain.importItems(file, '?dry_run=true'))).warnings[0]).toMatch(
      /windows-1252/,
    );
    expect(await ok(chain.importItems(file, '?encoding=windows-1252&dry_run=true'))).toMatchObject({
      created: 1,
      rows: [{ row: 4, id: null }],
      ignored_columns: ['Notes'],
      warnings: ['Amounts marked € are taken as USD, and are not converted.'],
    });
    expect(await names()).toEqual([]);
    const { rows } = await ok(chain.importItems(file, '?encoding=windows-1252'));
    expect(await ok(api.get(`/menu/items/${rows[0].id}`))).toMatchObject({
      name: 'Crème brûlée',
      category: 'dessert',
      allergens: ['eggs', 'milk'],
      pricing: { base_price: '7.50', cost_to_make: '1.20' },
      recipe: { ingredients: ['0,5 l cream', 'sugar'], prep_time: 'PT1H5M' },
    });
  });

  test('is all or nothing, and names each row and column at fault', async () => {
    const file = `${HEADER},cook_time\nSoup,side,,5,1\nStew,lunch,,"1,250",1,1:30`;
    const { status, body } = await chain.importItems(file);
    expect([status, body.errors.map(({ field }) => field)]).toEqual([
      400,
      ['row 3, column B (category)', 'row 3, column D (price)', 'row 3, column F (cook_time)'],
    ]);
    const twice = await chain.importItems(`${HEADER}\nSoup,side,,5,1\nSOUP,side,,6,1`);
    expect(twice.body.detail).toMatch(/row 3, column A \(name\) repeats row 2/);
    expect((await chain.importItems(`${HEADER}\nSoup,side,,5,1`, '?dryrun=1')).status).toBe(400);
    expect((await api.post('/menu/items/import')).body.detail).toMatch(/is empty/);
    const form = { 'content-type': 'multipart/form-data; boundary=x' };
    expect((await api.post('/menu/items/import', '--x', form)).body.detail).toMatch(/is a form/);
    expect(await names()).toEqual([]);
  });

  test('of the same names again updates what differs', async () => {
    const sample = readFileSync(new URL('../../cli/samples/menu.csv', import.meta.url), 'utf8');
    const { created } = await ok(chain.importItems(sample));
    const again = await ok(chain.importItems(sample.replace('16.50', '17.00')));
    expect(again).toMatchObject({ created: 0, updated: 1, unchanged: created - 1 });
    const { id } = again.rows.find((row) => row.outcome === 'updated');
    expect((await ok(api.get(`/menu/items/${id}`))).pricing.base_price).toBe('17.00');
  });

  test('past the limit of rows is refused', async () => {
    const file = csv(HEADER, 5001, (at) => `Dish ${at},side,,1,1`);
    expect(await outcome(chain.importItems(file))).toEqual([413, 'file_too_large']);
  });

  test('of locations checks each zone, and updates by id', async () => {
    const file =
      'Store ID;Store Name;Time Zone\nnorth;North Street;Europe/Paris\nsouth;South;Mars/Olympus';
    const refused = await api.post('/locations/import', file);
    expect(refused.body.errors[0].field).toBe('row 3, column C (Time Zone)');
    const report = await ok(api.post('/locations/import', file.replace('Mars/Olympus', 'UTC')));
    expect(report).toMatchObject({ created: 1, updated: 1 });
    expect((await ok(api.get('/locations/north'))).time_zone).toBe('Europe/Paris');
    const [west, again] = [
      { id: 'west', name: 'West' },
      { id: 'south', name: 'South' },
    ];
    expect((await api.post('/locations', { ...west, time_zone: 'Mars/Olympus' })).status).toBe(400);
    expect((await api.post('/locations', { ...again, time_zone: 'UTC' })).status).toBe(409);
  });
});

describe("an amount in the tenant's currency", () => {
  const chainIn = (currency) => operating(service.as('operator', { ...chain.who, currency }));

  test('has three decimals in KWD, in a price and in an override', async () => {
    const kuwait = chainIn('KWD');
    const [tea, cake] = [await kuwait.item('Tea', '1.125'), await kuwait.item('Cake', 2)];
    await kuwait.published([[tea], [cake]]);
    await ok(kuwait.api.send('PUT', `/locations/north/overrides/${cake.id}`, { price: 2.005 }));
    expect((await kuwait.lines()).sort()).toEqual(['Cake 2.005', 'Tea 1.125']);
    expect((await kuwait.reprice(tea, 0.1 + 0.2)).pricing.base_price).toBe('0.30');
  });

  test('has none in JPY, but half a yen that was stored stays, and can be changed', async () => {
    const option = { name: 'Size', min: 0, max: 1, options: [{ name: 'Large', price: '0.50' }] };
    const soup = await chain.item('Soup', '500.50', { modifier_groups: [option] });
    const japan = chainIn('JPY');
    const path = `/menu/items/${soup.id}`;

    const { body } = await japan.api.send('PATCH', path, { modifier_groups: [option] });
    expect(body.errors).toEqual([
      {
        field: 'modifier_groups.0.options.0.price',
        message: 'must be an amount of zero or more in JPY, which has no decimals, such as "12"',
      },
    ]);
    await ok(japan.api.send('PATCH', path, { name: 'Miso' }));
    await japan.published([[soup]]);
    expect(await japan.lines()).toEqual(['Miso 500.50']);
    expect((await japan.reprice(soup, 500)).pricing.base_price).toBe('500.00');
  });
});

describeImports(() => ({ service, chain }));
describeLocations(() => chain);
