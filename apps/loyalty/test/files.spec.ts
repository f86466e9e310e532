import { readFileSync } from 'node:fs';
import { ok } from '@doorstep/testing';
import { disagreements, restaurant, startLoyalty, table } from './restaurant.js';

let service, shop;
beforeAll(async () => (service = await startLoyalty()), 60_000);
beforeEach(() => void (shop = restaurant(service)));
afterEach(async () => expect(await disagreements(service)).toEqual([]));
afterAll(() => service?.stop());

const upload = (file, query = '') => shop.api.post(`/loyalty/accounts/import${query}`, file);
const exported = () => ok(shop.api.get('/loyalty/accounts/export'));
const members = async () =>
  (await ok(shop.api.get('/loyalty/accounts'))).data.map((a) => [a.customer_id, a.name, a.balance]);
const HEADER = 'customer_id,name,email,balance\n';

const clean = `${HEADER}007,Café Guest,one@example.com,1250\nc2,Sample Customer,two@example.com,\n`;
const saved =
  'Members in March;;;\r\n\r\nCUSTOMER ID;Full Name;E-Mail;Points\r\n' +
  '007; Café Guest ;one@example.com;1.250,00\r\n;;;\r\nc2;Sample Customer;two@example.com;\r\n';

test.each([
  ['a clean file', clean, ''],
  ['UTF-16 with a title and blank rows', Buffer.from(`\ufeff${saved}`, 'utf16le'), ''],
  ['a code page', Buffer.from(saved, 'latin1'), '?encoding=windows-1252'],
  ['a workbook', readFileSync(new URL('members.xlsx', import.meta.url)), ''],
  [
    'first and last names',
    'member id,First name,Surname,email,points\n007,Café,Guest,one@example.com,1250\nc2,Sample,Customer,two@example.com,0',
    '',
  ],
])('%s gives the same members', async (_, file, query) => {
  expect(await ok(upload(file, query))).toMatchObject({ created: 2, points: 1250, warnings: [] });
  expect(await members()).toEqual([
    ['007', 'Café Guest', 1250],
    ['c2', 'Sample Customer', 0],
  ]);
});

test('a dry run reports the same, and changes nothing', async () => {
  const { rows, ...report } = await ok(upload(clean, '?dry_run=true'));
  expect(rows[0]).toMatchObject({ row: 2, id: '007', outcome: 'created' });
  expect(rows[0].changes).toContainEqual({ field: 'balance', old: null, new: '1250' });
  expect([await members(), await shop.events()]).toEqual([[], []]);
  expect(await ok(upload(clean))).toEqual({ ...report, dry_run: false });
});

test.each([
  ['c3,Name,three@example.com,1.5', 'D (balance)', 'whole number'],
  ['c3,Name,three@example.com,-1', 'D (balance)', 'from 0'],
  ['c3,Name,nobody,1', 'C (email)', 'email address'],
  ['c3,,three@example.com,1', 'B (name)', 'is required'],
  ['c3,Name,ONE@example.com,1', 'C (email)', 'repeats row 2'],
  ['c2,Name,three@example.com,1', 'A (customer_id)', 'repeats row 3'],
  ['1.23457E+15,Name,three@example.com,1', 'A (customer_id)', 'rounded'],
  ['c3,Name,c1@example.com,1', 'C (email)', 'account of customer "c1"'],
])('the row %s stops the whole file', async (row, column, message) => {
  await shop.enrol('c1');
  const { status, body } = await upload(clean + row);
  expect([status, body.errors]).toEqual([
    400,
    [{ field: `row 4, column ${column}`, message: expect.stringContaining(message) }],
  ]);
  expect(await members()).toHaveLength(1);
});

test('importing again updates details, and never adds the points again', async () => {
  await Promise.all([ok(upload(clean)), ok(upload(clean))]);
  expect(await ok(upload(clean.replace('Café', 'New').replace('1250', '9')))).toMatchObject({
    created: 0,
    updated: 1,
    unchanged: 1,
    warnings: ['Row 2 is a member already, and keeps a balance of 1250.'],
  });
  expect((await members())[0]).toEqual(['007', 'New Guest', 1250]);
});

test("a dry run shows a member's old and new details", async () => {
  await ok(upload(clean));
  const { rows } = await ok(upload(clean.replace('one@', 'uno@'), '?dry_run=true'));
  expect(rows.map(({ changes }) => changes)).toEqual([
    [{ field: 'email', old: 'one@example.com', new: 'uno@example.com' }],
    [],
  ]);
});

const SHOPIFY =
  'Customer ID,First Name,Last Name,Email,Accepts Email Marketing,Phone,Total Spent\n' +
  "'7200000000002,Zoë,Guest,zoe@example.com,yes,'+15550100200,35.00";

test.each([
  ["Shopify's export", SHOPIFY, [['7200000000002', 'Zoë Guest', 0]]],
  [
    "Square's export",
    'Reference ID,First Name,Last Name,Email Address,Square Customer ID\n,Zoë,Guest,z@example.com,SQ1',
    [['SQ1', 'Zoë Guest', 0]],
  ],
  [
    'a file with thousands',
    `${HEADER}c1,One,one@example.com,"1,250"\nc2,Two,two@example.com,80`,
    [
      ['c1', 'One', 1250],
      ['c2', 'Two', 80],
    ],
  ],
])('%s is read', async (_, file, expected) => {
  await ok(upload(file));
  expect(await members()).toEqual(expected);
});

test('a member whose stored id has the apostrophe is not enrolled again', async () => {
  await shop.enrol("'7200000000002");
  expect(await ok(upload(SHOPIFY))).toMatchObject({ created: 0, updated: 1 });
});

test('a member is found however the name, email or id is typed', async () => {
  const typed = { customer_id: '\u200ec1', name: 'José O’Neil', email: "\u202ao'neil@example.com" };
  await shop.enrol('c2');
  const { id } = await ok(shop.api.post('/loyalty/accounts', typed));
  for (const query of [
    "search=JOSE o'n",
    'search=oneil jose',
    'email=O’Neil@example.com',
    'customer_id=c1\u200b',
  ]) {
    const { data } = await ok(shop.api.get(`/loyalty/accounts?${encodeURI(query)}`));
    expect(data).toMatchObject([{ id, customer_id: 'c1', name: 'José O’Neil' }]);
  }
});

test('a balance stands for earlier payments, and a row without one collects them', async () => {
  await shop.send(
    table.paid('b1', 10, { customerId: '007' }),
    table.paid('b2', 10, { customerId: 'c2' }),
  );
  await ok(upload(clean));
  await shop.send(table.paid('b3', 1, { customerId: '007' }));
  expect((await members()).map(([, , balance]) => balance)).toEqual([1251, 10]);
});

test('an export keeps a formula as text, and imports back as it was', async () => {
  const header = 'customer_id,name,email,status,balance,debt,lifetime_points';
  await ok(
    upload(
      `${header}\nc1,=SUM(A1),+1@example.com,Suspended,5,,80\nc2,"A, ""B""",b@example.com,,,7,`,
    ),
  );
  const file = await exported();
  const withoutDates = (text) => text.replace(/,[^,]*\r\n/g, '\n');
  expect(withoutDates(file)).toBe(
    `${header},tier\nc1,'=SUM(A1),'+1@example.com,suspended,5,0,80,\nc2,"A, ""B""",b@example.com,active,0,7,0,\n`,
  );
  shop = restaurant(service);
  await ok(upload(file));
  expect(withoutDates(await exported())).toBe(withoutDates(file));
  expect((await members())[0]).toEqual(['c1', '=SUM(A1)', 5]);
});

test('an export has every member of a long list once, and too long a list is refused', async () => {
  const list = (length) =>
    HEADER + Array.from({ length }, (_, n) => `c${n},N,${n}@example.com,`).join('\n');
  await ok(upload(list(1001)));
  const ids = (await exported())
    .trim()
    .split('\r\n')
    .slice(1)
    .map((line) => line.split(',')[0]);
  expect(ids).toEqual(Array.from({ length: 1001 }, (_, n) => `c${n}`));
  expect((await upload(list(20_001))).status).toBe(413);
});
