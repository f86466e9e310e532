import { formatMoney, text } from '@doorstep/kernel';
import iconv from 'iconv-lite';
import { z } from 'zod';
import { idCell, moneyCell, readTable, textCell, wholeNumberCell } from '../src/index.js';
import { inline, workbook } from './workbooks.js';

const layout = {
  columns: z
    .object({
      name: textCell(text(50)),
      id: idCell(text(50)),
      price: moneyCell.transform(formatMoney),
      points: wholeNumberCell(),
    })
    .partial(),
  maxRows: 10,
};
const table = (file, currency = 'USD') => readTable(Buffer.from(file), layout, { currency });
/** The values of a file with one column, or why it is refused. */
const valuesIn = (file, currency?) =>
  table(file, currency).then(
    ({ rows }) => rows.flatMap(({ value }) => Object.values(value)),
    (error) => error.facts.cause,
  );
const sheet = (heading, format, ...values) =>
  workbook(
    {
      Menu: [inline(heading), ...values.map((value) => `<c s="5"><v>${value}</v></c>`)]
        .map((cell) => `<row>${cell}</row>`)
        .join(''),
    },
    { format },
  );

describe('an id is what its cell shows', () => {
  test.each([
    ["'7100000000001", '7100000000001'],
    ["'+15550100100", '+15550100100'],
    ['="00123"', '00123'],
    ['"=""00123"""', '00123'],
    ['"=T(""00123"")"', '00123'],
    ['"\t00123"', '00123'],
    ['\u202a00123\u202c', '00123'],
    ["O'Brien-1", "O'Brien-1"],
    ["''-1", "'-1"],
  ])('in a CSV file: %s', async (written, id) => {
    expect(await valuesIn(`id\n${written}`)).toEqual([id]);
  });

  test.each([
    ['000-0000', '000-0042'],
    ['&quot;C&quot;0000', 'C0042'],
    ['#,##0.00', '42'],
  ])('in a workbook, under the format %s', async (format, id) => {
    expect(await valuesIn(sheet('Id', format, 42))).toEqual([id]);
  });

  test('but a name keeps its apostrophe', async () => {
    expect(await valuesIn("name\n'Nduja pizza")).toEqual(["'Nduja pizza"]);
  });
});

describe('an amount is what its cell shows', () => {
  const DOLLARS = '&quot;$&quot;#,##0.00';

  test("so a formula's result is rounded as its format rounds it", async () => {
    const file = sheet('Price', DOLLARS, '5.874499999999999', '1.3175', '2.675');
    expect(await valuesIn(file)).toEqual(['5.87', '1.32', '2.68']);
    expect((await table(file)).warnings).toEqual([]);
  });

  test('with a warning where the format hides cents', async () => {
    const { rows, warnings } = await table(sheet('Price', '0', 18.95));
    expect([rows[0].value.price, warnings]).toEqual([
      '19.00',
      [expect.stringContaining('under Price are taken as the sheet shows them, so 18.95 is 19.')],
    ]);
  });

  test("and a format's currency sign warns as a typed one does", async () => {
    const warnings = ['Amounts marked € are taken as USD, and are not converted.'];
    const euros = sheet('Price', '[$€-407]#,##0.00', 18.95);
    expect(await table(euros)).toMatchObject({ warnings });
    expect(await table('price\n€18.95')).toMatchObject({ warnings });
    expect(await table(euros, 'EUR')).toMatchObject({ warnings: [] });
  });

  test('whatever keeps it text', async () => {
    expect(await valuesIn('price\n\'4.50\n="4.25"\n\u200f4.00')).toEqual(['4.50', '4.25', '4.00']);
  });
});

test.each([
  ['JPY', '"¥1,200"', ['1200.00']],
  ['JPY', '"1,000円"', ['1000.00']],
  ['JPY', '1.200', ['1200.00']],
  ['JPY', '480.5', expect.stringContaining('must have no decimals in JPY')],
  ['KWD', 'KD 1.125', ['1.125']],
  ['JPY', '380円\n￥４８０', ['380.00', '480.00']],
  ['KWD', 'KD 1.125\n1.250 د.ك\nد.ك.\u200f ١٫٧٥٠', ['1.125', '1.25', '1.75']],
  ['USD', ' $ 4.50 \n $ -   ', ['4.50', '0.00']],
  ['EUR', ' -   € ', ['0.00']],
  ['USD', '-', expect.stringContaining('must be an amount')],
  ['USD', '29.979999999999997\n1.1000000000000001', ['29.98', '1.10']],
  ['USD', '3.3333333333333335', expect.stringContaining('must have at most two decimals')],
  ['KWD', '1.250', ['1.25']],
  ['KWD', '"1,250"', expect.stringContaining('is ambiguous')],
  ['TND', '"1,250"\n"0,500"', ['1.25', '0.50']],
  ['USD', '"$1,250"', ['1250.00']],
  ['USD', '7.50E+00\n4.1075E+02', ['7.50', '410.75']],
  ['USD', '1.25E+03', expect.stringContaining('must be an amount')],
  ['USD', '1.250', expect.stringContaining('is ambiguous')],
])('in %s the amount %s is read by the currency', async (currency, written, read) => {
  expect(await valuesIn(`price\n${written}`, currency)).toEqual(read);
});

test('points have no fractions, so a separator parts thousands', async () => {
  expect(await valuesIn('points\n"1,250"\n80\n"2,000"')).toEqual([1250, 80, 2000]);
  expect(await valuesIn('points\n1.250E+03')).toEqual([1250]);
  expect(await valuesIn('points\n1.250\n80.00')).toMatch(/must be a whole number/);
});

describe('a file that is not UTF-8', () => {
  test('is read as Windows-1252, with a warning that says so', async () => {
    const name = 'Purée “maison” – façon Müller';
    expect(await table(iconv.encode(`name;price\n${name};4,50`, 'windows-1252'))).toMatchObject({
      rows: [{ value: { name, price: '4.50' } }],
      warnings: [expect.stringContaining('read as windows-1252')],
    });
  });

  test.each([
    ['Борщ', 'windows-1251'],
    ['ラーメン', 'shift_jis'],
    ['Gołąbki', 'windows-1250'],
    ['Purée', 'macintosh'],
  ])('is refused if %s shows that it is in %s', async (name, encoding) => {
    expect(await valuesIn(iconv.encode(`name\n${name}`, encoding))).toMatch(/line 2 is not UTF-8/);
  });

  test('is refused if part of it is', async () => {
    const mixed = Buffer.concat([Buffer.from('name\nCafé\n'), Buffer.from('Purée', 'latin1')]);
    expect(await valuesIn(mixed)).toMatch(/line 3 is not UTF-8/);
  });
});
