import { ok, waitFor } from '@doorstep/testing';
import { setClock } from './chain.js';

const BOTH = ['mustard', 'peanuts'];
const LATER = '2027-02-02T12:00:00Z';

/** Runs inside a spec whose chain is in Chicago on 10 January 2027. */
export function describeAllergens(current) {
  describe('an item that gains an allergen', () => {
    let service, chain, slaw;
    beforeEach(async () => {
      ({ service, chain } = current());
      const labels = { allergens: ['mustard'], dietary_tags: ['nut_free', 'vegan'] };
      slaw = await chain.item('Slaw', '4.00', labels);
      await chain.published([[slaw]]);
      expect(await listed()).toEqual(['mustard']);
      setClock(service, '2027-01-11T12:00:00Z');
    });

    const setAllergens = (allergens) =>
      ok(chain.api.send('PATCH', `/menu/items/${slaw.id}`, { allergens }));
    const listed = async (at?) => (await chain.menu('north', at)).items[0].allergens;
    const outdated = async () => (await ok(chain.api.get('/menu/missing-allergens'))).data;
    const atTheTills = async () => {
      const pages = (await chain.events('restaurant.menus')).map(({ payload }) => payload);
      return pages.findLast(({ menuItems }) => menuItems?.length > 0).menuItems[0].allergens;
    };

    test('has it on the menu after a price change, which changes nothing else', async () => {
      await setAllergens(BOTH);
      await ok(chain.api.send('PATCH', `/menu/items/${slaw.id}`, { name: 'Not released' }));
      const { difference } = await chain.published([[slaw, 'price_change']]);
      expect(difference.changed[0].fields).toEqual(['allergens', 'dietary_tags']);
      expect((await chain.menu()).items).toMatchObject([
        { name: 'Slaw', allergens: BOTH, dietary_tags: ['vegan'] },
      ]);
    });

    test('has it in a release that was finalized before', async () => {
      const release = await chain.finalized([[slaw, 'update']]);
      await setAllergens(BOTH);
      const { difference } = await ok(chain.command(release, 'publish'));
      expect([difference.changed[0].after.allergens, await listed()]).toEqual([BOTH, BOTH]);
    });

    test.each([
      ['an edit', () => setAllergens(BOTH)],
      [
        'an import',
        () =>
          ok(
            chain.importItems(
              'name,category,price,cost,allergens\nSlaw,entree,4,1,mustard;peanuts',
            ),
          ),
      ],
    ])('through %s has it in a release that is waiting for its date', async (_, gain) => {
      await chain.published([[slaw, 'price_change']], { effective_date: '2027-02-01' });
      expect(await listed(LATER)).toEqual(['mustard']);
      await gain();
      expect([await listed(), await listed(LATER)]).toEqual([['mustard'], BOTH]);
    });

    test('under an older version has it in a waiting release once this one starts', async () => {
      await chain.published([[slaw, 'price_change']], { effective_date: '2027-02-01' });
      await service.restart(() =>
        service.pool.query(`UPDATE items SET details = details || $2 WHERE id = $1`, [
          slaw.id,
          { allergens: BOTH },
        ]),
      );
      await waitFor('the revision', async () => (await listed(LATER)).includes('peanuts'));
    });

    test.each(['update', 'remove'])('keeps it when its %s is rolled back', async (action) => {
      await setAllergens(BOTH);
      await ok(chain.command(await chain.published([[slaw, action]]), 'rollback'));
      expect([await listed(), await atTheTills()]).toEqual([BOTH, BOTH]);
      expect(await listed('2027-01-10T13:00:00Z')).toEqual(['mustard']);
    });

    test('has it when a location that left the item off takes it back', async () => {
      const path = `/locations/north/overrides/${slaw.id}`;
      await ok(chain.api.send('PUT', path, { excluded: true }));
      await setAllergens(BOTH);
      expect(await outdated()).toEqual([]);
      await ok(chain.api.send('DELETE', path));
      expect(await listed()).toEqual(BOTH);
    });

    test('is shown as missing from the menus in force, until someone adds it', async () => {
      await chain.location('south', 'Asia/Tokyo');
      await setAllergens(BOTH);
      const items = [{ item_id: slaw.id, name: 'Slaw', missing_allergens: ['peanuts'] }];
      expect(await outdated()).toMatchObject([
        { location_id: 'north', items },
        { location_id: 'south', items },
      ]);
      const add = () => ok(chain.api.post('/menu/missing-allergens/add'));
      expect([await add(), await add()]).toEqual([{ items: 1 }, { items: 0 }]);
      expect([await outdated(), await listed(), await atTheTills()]).toEqual([[], BOTH, BOTH]);
      const types = (await chain.events()).slice(-2).map(({ event_type }) => event_type);
      expect(types.sort()).toEqual(['menu.allergens_added', 'menu.changed']);
    });

    test('loses one only by an update', async () => {
      await setAllergens([]);
      await chain.published([[slaw, 'price_change']]);
      expect(await listed()).toEqual(['mustard']);
      await chain.published([[slaw, 'update']]);
      expect(await listed()).toEqual([]);
    });
  });
}
