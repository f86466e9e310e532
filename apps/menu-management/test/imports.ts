import { ok } from '@doorstep/testing';
import { operating } from './chain.js';

const HEADER = 'name,category,price,cost';

/** Runs inside a spec that starts the service. `current` gives it, and each test's own chain. */
export function describeImports(current) {
  const send = (file, query?) => ok(current().chain.importItems(file, query));
  const items = async (query = '') =>
    (await ok(current().chain.api.get(`/menu/items${query}`))).data;
  const catalogue = async () =>
    (await items()).map(({ name, category, pricing }) =>
      [name, category, pricing.base_price, pricing.cost_to_make].join('|'),
    );

  describe('a name that is typed another way', () => {
    test('is the same item, and no twin', async () => {
      const { id } = await current().chain.item("Chef's salad");
      const { created, rows } = await send(`${HEADER}\nCHEF’S\u00a0salad\u200e,entree,11,1`);
      expect([created, rows[0].id]).toEqual([0, id]);
      const twice = await current().chain.importItems(
        `${HEADER}\nStir-fry,side,1,1\nStir–fry,side,1,1`,
      );
      expect(twice.body.detail).toMatch(/repeats row 2/);
    });

    test('finds the exact one of two twins, and is refused if it is neither', async () => {
      const { chain } = current();
      const twins = [await chain.item("Chef's salad"), await chain.item('Chef’s salad')];
      const { rows } = await send(`${HEADER}\nChef's salad,entree,11,1\nchef’s salad,entree,12,1`);
      expect(rows.map(({ id }) => id)).toEqual(twins.map(({ id }) => id));
      const neither = await chain.importItems(`${HEADER}\nChef´s salad,entree,11,1`);
      expect(neither.body.detail).toMatch(/several items have this name/);
    });

    test('is found by a search, among items and locations', async () => {
      const { chain } = current();
      await Promise.all([chain.item('Crème brûlée'), chain.item('Soup')]);
      expect(await items('?search=CREME')).toMatchObject([{ name: 'Crème brûlée' }]);
      await ok(chain.api.post('/locations', { id: 's1', name: 'San José', time_zone: 'UTC' }));
      expect((await ok(chain.api.get('/locations?search=jose'))).data).toMatchObject([
        { id: 's1' },
      ]);
    });
  });

  test('a dry run shows old and new values, and warns of a price that leaps', async () => {
    await send(`${HEADER}\nSoup,side,4.50,1\nStew,side,10,1\nPie,side,3,1`);
    const file = `${HEADER},allergens\nSoup,side,45,1,milk\nStew,side,4.99,1\nPie,side,6,1\nTart,side,2,1`;
    const { rows, warnings } = await send(file, '?dry_run=true');
    expect(rows[0].changes).toEqual([
      { field: 'price', old: '4.50', new: '45.00' },
      { field: 'allergens', old: null, new: 'milk' },
    ]);
    expect(rows[3].changes).toContainEqual({ field: 'price', old: null, new: '2.00' });
    expect(warnings).toEqual([
      'Row 2: the price of Soup more than doubles, from 4.50 USD to 45.00 USD.',
      'Row 3: the price of Stew more than halves, from 10.00 USD to 4.99 USD.',
    ]);
    expect(await catalogue()).toContain('Soup|side|4.50|1.00');
  });

  test("amounts are read in the tenant's currency", async () => {
    const { service, chain } = current();
    const japan = operating(service.as('operator', { ...chain.who, currency: 'JPY' }));
    const file = `${HEADER}\nUdon,entree,"¥1,200",¥380\nEdamame,side,¥480,¥120`;
    expect((await ok(japan.importItems(file))).warnings).toEqual([]);
    expect(await catalogue()).toEqual(['Udon|entree|1200.00|380.00', 'Edamame|side|480.00|120.00']);
  });

  describe('an export', () => {
    test('from Square has its unit cost, and an item for each variation', async () => {
      const { warnings } = await send(
        [
          'Token,Item Name,Variation Name,Categories,Reporting Category,Price,Default Unit Cost,Archived',
          'T1,Cola,Regular,Drinks,Bar,3.50,0.80,N',
          'T2,Cola,Large,"Lunch, Drinks (T2B3R)",Bar,4.50,1.00,N',
          'T3,Fries,Regular,Sides,,variable,,N',
          'T4,Old pie,Regular,Desserts,,4,1,Y',
          'T5,Burger,Regular,Grill,,9,,N',
        ].join('\n'),
      );
      expect(await catalogue()).toEqual([
        'Cola|beverage|3.50|0.80',
        'Cola (Large)|beverage|4.50|1.00',
        'Burger|entree|9.00|0.00',
      ]);
      expect(warnings).toEqual([
        'Left out as having no fixed price: row 4.',
        'Left out as archived: row 5.',
        'Taken as entrees, for want of a category that Doorstep has: row 6.',
        'Given a cost of 0, for want of one: row 6.',
      ]);
    });

    test('from Toast has no category or cost, so an item keeps its own', async () => {
      await send(`${HEADER}\nCola,drink,3,0.80`);
      const { warnings } = await send(
        [
          'Item ID,GUID,Name,Number,Base Price,Created Date,Archived,Modifier,SKU,PLU',
          '1,a,Cola,11,3.50,4/25/2026,No,No,,',
          '2,b,No ice,12,0.00,4/25/2026,No,Yes,,',
          '3,c,Cola,13,3.50,4/25/2026,No,No,,',
        ].join('\n'),
      );
      expect([await catalogue(), warnings]).toEqual([
        ['Cola|beverage|3.50|0.80'],
        ['Left out as modifiers: row 3.'],
      ]);
    });

    test('from Shopify names a product once, above its variants and pictures', async () => {
      await send(
        [
          'Handle,Title,Body (HTML),Product Category,Type,Option1 Value,Variant Price,Cost per item,Status',
          'pie,Pie,<p>Fig &amp; <b>date</b></p><p>Warm</p>,Food,Desserts,Slice,4.00,1.00,active',
          'pie,,,,,Whole,20.00,6.00,',
          'pie,,,,,,,,',
          'tea,Tea,,Food,Drinks,Default Title,2.00,0.20,active',
        ].join('\n'),
      );
      expect(await catalogue()).toEqual([
        'Pie (Slice)|dessert|4.00|1.00',
        'Pie (Whole)|dessert|20.00|6.00',
        'Tea|beverage|2.00|0.20',
      ]);
      expect((await items())[1].description).toBe('Fig & date Warm');
    });

    test('is told from a plain file, which must have every column', async () => {
      const { body } = await current().chain.importItems('name,category,price\nSoup,side,4');
      expect(body.detail).toMatch(/lacks cost/);
    });
  });
}
