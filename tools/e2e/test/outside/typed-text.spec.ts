// Text that 0.1.0 took as it came: a zone's abbreviation, twin names, accents and invisible marks.
import { withoutInvisibles } from '@doorstep/kernel';
import { buildEvent } from '@doorstep/sdk';
import { ok, waitFor } from '@doorstep/testing';
import { scratchFolder } from './tools.js';
import { withPool } from './upgrade/dumps.js';
import { loadRelease } from './upgrade/release.js';
import { upgrade } from './upgrade/upgraded.js';

const release = loadRelease('0.1.0');
const scratch = scratchFolder();
const [LOCATION, MEMBER, BILL] = ['location-00003', 'member-00002', 'table-00007'];
const isMark = (code) => withoutInvisibles(String.fromCodePoint(code)) === '';
/** Both ends of each range of them, which the migration and the privacy queries list again. */
const MARKS = String.fromCodePoint(
  ...Array(0xe1000)
    .keys()
    .filter((code) => isMark(code) && !(isMark(code - 1) && isMark(code + 1))),
);

const AS_TYPED = {
  'menu-management': `
    UPDATE locations SET time_zone = 'CST';
    UPDATE chains SET zones = '{CST}';
    UPDATE items SET details = details || '{"name": "Chef''s salad"}';
    INSERT INTO items SELECT gen_random_uuid(), tenant_id, details || '{"name": "Chef’s salad"}',
      recipe, 0, NULL, created_at, updated_at FROM items;
    INSERT INTO item_prices (tenant_id, item_id, price, cost, recorded_at)
      SELECT tenant_id, id, 900, 100, created_at FROM items WHERE release_count = 0`,
  loyalty: `
    UPDATE accounts SET customer_id = customer_id || '${MARKS}' WHERE customer_id = '${MEMBER}';
    UPDATE orders SET ref = '\u200e' || ref,
      state = replace(state::text, '${MEMBER}', '${MEMBER}${MARKS}')::json;
    UPDATE members SET name = 'José Ø', name_key = 'josé ø', email = 'JOSÉ@example.com',
      email_key = 'josé@example.com' WHERE email = '${MEMBER}@example.com'`,
  fulfillment: `
    UPDATE recipients SET customer_id = 'R-2${MARKS}';
    UPDATE recipients SET customer_id = '\u202aR-1'
      WHERE id = (SELECT id FROM recipients ORDER BY id LIMIT 1)`,
};

let upgraded, api;
beforeAll(async () => {
  const beforeStart = async (urls) => {
    for (const [name, sql] of Object.entries(AS_TYPED)) {
      await withPool(urls[name], (pool) => pool.query(sql));
    }
  };
  upgraded = await upgrade(release, scratch, { beforeStart });
  api = upgraded.stack.api(release.operator_key);
}, 240_000);
afterAll(() => upgraded?.stop());

const listed = async (path, query) =>
  (await ok(api.get(`${path}?${new URLSearchParams(query)}`))).data;

test('twin items are edited, imported and released by local date to a location in CST', async () => {
  const twins = await listed('/menu/items', { search: "chef's" });
  const idOf = (name) => twins.find((item) => item.name === name).id;
  await ok(api.send('PATCH', `/menu/items/${idOf('Chef’s salad')}`, { description: 'Curly' }));
  const file = "name,category,price,cost\nChef's salad,side,7,1\nChef’s salad,side,8,1";
  const { rows } = await ok(api.post('/menu/items/import', file));
  expect(rows.map(({ id }) => id)).toEqual([idOf("Chef's salad"), idOf('Chef’s salad')]);

  const terms = { name: 'Summer', effective_date: '2099-07-01', rollout: 'local_date' };
  const path = `/menu/releases/${(await ok(api.post('/menu/releases', terms))).id}`;
  const items = twins.map(({ id }) => ({ item_id: id, action: 'add' }));
  await ok(api.post(`${path}/items/batch`, { items }));
  await ok(api.post(`${path}/finalize`));
  await ok(api.post(`${path}/publish`));

  const namesAt = async (at) =>
    (await ok(api.get(`/locations/${LOCATION}/menu?at=${at}`))).items.map(({ name }) => name);
  // Midnight in Chicago, in summer.
  expect(await namesAt('2099-07-01T04:59:59Z')).toHaveLength(1);
  expect((await namesAt('2099-07-01T05:00:00Z')).sort()).toEqual(["Chef's salad", 'Chef’s salad']);
  expect(await listed('/locations', {})).toMatchObject([{ time_zone: 'CST' }]);
  expect(await ok(api.get('/menu/locations/export'))).toContain('America/Chicago');
});

test('a member is found by id and without accents, and a refund finds the payment', async () => {
  const [member] = await listed('/loyalty/accounts', { search: 'jose o' });
  expect(member).toMatchObject({ name: 'José Ø', customer_id: MEMBER });
  expect(await listed('/loyalty/accounts', { customer_id: `\u200e${MEMBER}` })).toEqual([member]);

  const refund = { tableOrderId: BILL, refundId: 'r-1', amount: '19.99' };
  await ok(api.post('/events', buildEvent('TableOrder.PaymentRefunded', refund)));
  const balance = async () => (await ok(api.get(`/loyalty/accounts/${member.id}`))).balance;
  await waitFor('the refund', async () => (await balance()) === member.balance - 19);
});

test('an id that is stored with a mark is still found by it, and a new one sheds it', async () => {
  expect(await listed('/recipients', { customer_id: '\u202aR-1' })).toHaveLength(1);
  const person = { name: 'Sample Customer', phone: '+1 816 555 0100', customer_id: '\u202aR-3' };
  expect((await ok(api.post('/recipients', person))).customer_id).toBe('R-3');
});

test('a privacy request finds a person however the id or email was typed', async () => {
  const found = async (who) => (await ok(api.post('/privacy/exports', who))).services;
  expect((await found({ customer_id: 'R-2' })).fulfillment.recipients).toHaveLength(1);
  expect((await found({ email: 'jose\u0301@EXAMPLE.com\u200b' })).loyalty.accounts).toHaveLength(1);
});
