import { inspect } from '../../pages/browser.js';
import { newest, operator, page } from './setting.js';
import { act, button, check, dialog, go, importFile, link, row, saved, sees } from './steps.js';

const itemNamed = async (name) =>
  (await operator.get('/menu/items?limit=100')).data.find((item) => item.name === name);

async function finalize(name, choices) {
  await go('Releases');
  await act('Start a release', { Name: name });
  await button('Choose items').click();
  for (const [item, action] of Object.entries(choices))
    await dialog().getByLabel(item, { exact: true }).selectOption(action);
  await button('Put them in').click();
  await dialog().waitFor({ state: 'detached' });
  await act('Finalize');
}

test('items are added, repriced and retired, and a release shows what changed and what went', async () => {
  await go('Menu');
  await act('Add an item', { Name: 'Fig salad', Method: 'Toss it', Price: '9.50', Cost: '3' });
  await act('Add an item', { Name: 'Oat cake', Price: '4', Cost: '1' });
  await finalize('Spring', { 'Fig salad': 'add', 'Oat cake': 'add' });
  await act('Publish');

  await go('Menu');
  await act('Edit Fig salad', { Method: '', Description: 'With walnuts' });
  await row(/With walnuts/).waitFor();
  expect((await itemNamed('Fig salad')).recipe.instructions).toBe('');
  await act('Reprice Fig salad', { Price: '11,25' });
  await row(/Fig salad.*\$11\.25/).waitFor();
  await act('Reprice Fig salad', { Price: '12', From: '2099-01-01' });
  await row(/Fig salad.*\$11\.25.*\$12\.00 from Jan 1, 2099/).waitFor();
  await act('Retire Oat cake', { Reason: 'No oats' });
  await row(/Oat cake.*Retired/i).waitFor();

  await finalize('Summer', { 'Fig salad': 'update', 'Oat cake': 'remove' });
  await row(/Oat cake.*Removed/i).waitFor();
  expect(await row(/Fig salad.*Changed/i).innerText()).toContain('Price: $9.50 → $11.25');
  await check('differences', 'Description: none → With walnuts');
});

test('edits of an item, the programme and the policy keep what someone else changed', async () => {
  const { id } = await itemNamed('Fig salad');
  const theirs = { allergens: ['tree_nuts'], recipe: { ingredients: ['figs'] } };
  await go('Menu');
  await act('Edit Fig salad', { Method: 'Stir it' }, () =>
    operator.call('PATCH /menu/items/{id}', { path: { id }, body: theirs }),
  );
  const item = await itemNamed('Fig salad');

  const edit = async (path, name, fields, change) => {
    const before = await operator.get(path);
    const put = (body) => operator.call(`PUT ${path}`, { body });
    await act(name, fields, () => put({ ...before, ...change }));
    const after = await operator.get(path);
    await put(before);
    return after;
  };
  await go('Settings');
  const [window, evidence] = [{ claim_window: 'P9D' }, { requires_evidence: true }];
  expect([
    item,
    await edit('/loyalty/program', 'Edit the loyalty programme', { 'Points for': '7' }, window),
    await edit('/proof-policy', 'Edit the proof policy', { Greatest: '77' }, evidence),
  ]).toMatchObject([
    { ...theirs, recipe: { ...theirs.recipe, instructions: 'Stir it' } },
    { ...window, points_per_unit: '7' },
    { ...evidence, max_distance_metres: 77 },
  ]);
});

test('locations are imported', async () => {
  await go('Locations');
  await importFile('locations', 'Id;Name;Time zone\nquay;Quay;Europe/Paris\n');
  await row(/Quay.*Europe\/Paris/).waitFor();
  expect(await operator.get('/locations/quay')).toMatchObject({ name: 'Quay' });
});

test('a location gets an address and a phone', async () => {
  await go('Locations');
  const address = { Street: '1 Quai Est', City: 'Lyon', Latitude: '45,76', Longitude: '4.83' };
  await act('Edit Quay', { ...address, Phone: '+33 4 00 00 00 00' });
  await row(/Quay.*1 Quai Est, Lyon/).waitFor();
  expect(await link('+33 4 00 00 00 00').getAttribute('href')).toBe('tel:+33400000000');
  expect((await operator.get('/locations/quay')).address.latitude).toBe(45.76);
});

test('an import shows what it would change, and a missing allergen is put right', async () => {
  await go('Menu');
  await act('Add an item', { Name: 'Purée', Price: '4', Cost: '1' });
  await finalize('Autumn', { Purée: 'add' });
  await act('Publish');

  await go('Menu');
  await importFile(
    'items',
    'Name,Category,Price,Cost,Allergens\nPurée,side,40,1,milk',
    async () => {
      await row(/Purée.*Price: 4\.00 → 40\.00/).waitFor();
      await dialog().getByText('the price of Purée more than doubles').waitFor();
      await inspect(page, 'console-import-changes');
    },
  );
  await row(/Quay.*Purée: Milk/).waitFor();
  await inspect(page, 'console-missing-allergens');
  await act('Add the allergens');
  await page.getByText('Some menus do not list every allergen').waitFor({ state: 'detached' });
  const { items } = await operator.get('/locations/quay/menu');
  expect(items).toContainEqual(expect.objectContaining({ price: '4.00', allergens: ['milk'] }));
});

test('members are imported, suspended and exported', async () => {
  await go('Loyalty');
  await importFile('members', 'Customer id,Name,Email,Points\nm-2,Sample Member,m2@example.com,75');
  await link('Sample Member').click();
  await act('Suspend', { Reason: 'A stolen card' });
  await sees('A stolen card');
  expect(await newest('/loyalty/accounts?customer_id=m-2')).toMatchObject({
    status: 'suspended',
    balance: 75,
  });
  await go('Loyalty');
  expect(String(await saved(button('Export')))).toMatch(/m-2,.*m2@example\.com.*suspended/);
  expect(page.troubles).toEqual([]);
});
