import { text } from '@doorstep/kernel';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { z } from 'zod';
import { moneyCell, readTable, streamCsv, textCell, wholeNumberCell } from '../src/index.js';
import { writeCsv } from '../src/index.js';
import { inline, workbook, zip } from './workbooks.js';

const layout = {
  columns: z.object({
    name: textCell(text(50)),
    unit_price: moneyCell,
    count: wholeNumberCell().optional(),
  }),
  aliases: { unit_price: ['price'] },
  maxRows: 100,
};
const table = (file, options) => readTable(Buffer.from(file), layout, options);
const read = async (file, options) => (await table(file, options)).rows.map((row) => row.value);
const causeOf = (file, options) =>
  table(file, options).then(
    () => 'accepted',
    (error) => error.facts.cause,
  );

const CLEAN = 'name,unit_price\nCrème brûlée,7.50\n"Fish, chips",1200\n';
const DISHES = [
  { name: 'Crème brûlée', unit_price: 75000n },
  { name: 'Fish, chips', unit_price: 12000000n },
];

describe('a CSV file', () => {
  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16 and no mark', iconv.encode(CLEAN, 'utf-16be')],
    ['accents and wide letters in its header', CLEAN.replace('name,unit_', 'Náme,ｕｎｉｔ ')],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['semicolons', 'name;price\r\nCrème brûlée;7,50 €\r\nFish, chips;1.200 €\r\n;\r\n'],
    ['tabs', 'NAME\t Unit Price ($)\nCrème brûlée\t$7.50\nFish, chips\t$1,200.00'],
    ['a sep line', 'sep=:\nname:price\nCrème brûlée:7.5\nFish, chips:1 200'],
    ['a title and blank rows', `Menu; spring, 2027\n\n,\n${CLEAN.replace('50\n', '50\n\n')}`],
    ['spaces after commas', 'name, price\nCrème brûlée , 7.50\n "Fish, chips", 1200'],
  ])('with %s reads as a clean one does', async (_, file) => {
    expect(await read(file)).toEqual(DISHES);
  });

  test('in a code page is read once the code page is named', async () => {
    const file = iconv.encode(CLEAN, 'macintosh');
    expect(await causeOf(file)).toMatch(/^line 2 is not UTF-8 text.*encoding=windows-1252/);
    expect(await read(file, { encoding: 'macintosh' })).toEqual(DISHES);
  });

  test('has its faults named by the row and column that a spreadsheet shows', async () => {
    const file = 'sep=,\nMenu\n\nName,Price\n"Two\nlines",free\n\n,1\nSoup,4,50\n';
    const { fields } = await table(file).catch((error) => error);
    expect(fields.map(({ field, message }) => `${field} ${message.split(';')[0]}`)).toEqual([
      'row 4, column B (Price) must be an amount such as 12.50, not "free"',
      'row 6, column A (Name) is required',
      'row 7, column C has a value but no heading',
    ]);
  });

  test.each(['OLD', 'old', '¢'])('does not take Price (%s) for the price', async (note) => {
    expect(await causeOf(`name,Price (${note}),New price\nSoup,4,5`)).toMatch(/lacks unit_price/);
    expect(await read(`name,Price (${note}),Price\nSoup,4,5`)).toEqual([
      { name: 'Soup', unit_price: 50000n },
    ]);
  });

  test.each([
    ['Price (EUR)', '4', ['EUR']],
    ['Price [€]', '4 €', ['€']],
    ['Price £', '4', ['£']],
    ['Price (￥)', '4 JPY', ['¥', 'JPY']],
    ['Price,Deposit (EUR)', '4,1', []],
  ])('reports the currency of the heading %s', async (heading, cells, signs) => {
    expect((await table(`name,${heading}\nSoup,${cells}`)).currencySigns).toEqual(signs);
  });

  test('reports repeats and the columns that it left out', async () => {
    const dishes = await table('name,price,notes\nSoup,1\nSoup,2');
    expect(dishes.ignoredColumns).toEqual(['notes']);
    expect(() => dishes.refuseIfAny(dishes.repeats('name', ({ name }) => name))).toThrow(
      'row 3, column A (name) repeats row 2',
    );
  });

  test.each([
    ['', /is empty/],
    ['name,price\n', /no rows below its header/],
    ['name,cost\nSoup,1', /row 1 lacks unit_price; it has "name", "cost"/],
    ['name,price,Unit price\nSoup,1,2', /columns B and C of row 1 both/],
    ['name,price\nSoup,1\n"Stew,2\nPie,3', /row 3 has a quotation mark that is never closed/],
    ['name,price\nSo\0up,1', /row 2, column A \(name\) must not contain a NUL/],
    ['name,price\nSoup,$1\nStew,€1', /row 3.*is in €, but a row above is in \$/],
    ['%PDF-1.7', /a PDF document/],
    ['<html><table>', /HTML/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel file/],
    [zip({ 'content.xml': '<a/>' }), /OpenDocument/],
  ])('that cannot be read is told why (%#)', async (file, cause) => {
    expect(await causeOf(file)).toMatch(cause);
  });

  test('past a limit is refused', async () => {
    const rows = (count) => `name,price\n${'Soup,1\n'.repeat(count)}`;
    expect(await read(rows(100) + ',\n'.repeat(1e5))).toHaveLength(100);
    expect(await causeOf(rows(101))).toMatch(/more than 100 rows/);
    expect(await causeOf(rows(1e6))).toMatch(/more than 100 rows/);
    expect(await causeOf(`${rows(1)}${','.repeat(5e6)}x`)).toMatch(/more than 256 columns/);
  });
});

describe('a number', () => {
  test.each([
    ['0', 0n],
    ['.5', 5000n],
    ['12,5', 125000n],
    ['￥１２．５', 125000n],
    ['12,-', 120000n],
    ['EUR 1.234,50', 12345000n],
    ["CHF 1'234.50", 12345000n],
    ['1\u202f234,50\u00a0€', 12345000n],
    ['₹1,23,456.00', 1234560000n],
    ['R$ 9,90', 99000n],
  ])('written %s is an amount', async (written, amount) => {
    expect((await read(`name;price\nSoup;${written}`))[0].unit_price).toBe(amount);
  });

  test.each(['-1', '(4.00)', '0.125', '1,2,3', '12 50', '50¢', '1e3', '12%', '9'.repeat(13)])(
    'written %s is not an amount',
    async (written) => {
      expect(await causeOf(`name;price\nSoup;${written}`)).toMatch(/^row 2, column B/);
    },
  );

  test('that reads two ways is settled by its column or by the caller, never guessed', async () => {
    const file = 'name;price;count\nSoup;1;1.250';
    expect(await causeOf('name;price\nSoup;1.250')).toMatch(
      /1.25 with decimal=point and 1250 with decimal=comma/,
    );
    expect((await read(file, { decimal: 'comma' }))[0].count).toBe(1250);
    expect(await causeOf(file, { decimal: 'point' })).toMatch(/must be a whole number/);
    expect((await read(`${file}\nStew;1;1.000.000`))[0].count).toBe(1250);
    expect(await causeOf('name,price\nSoup,1.250\nStew,2.505\nPie,3.50')).toMatch(
      /^row 3.*two dec/,
    );
  });
});

describe('a workbook', () => {
  const header = `<row r="3">${inline('Name', 'Price')}</row>`;
  const priced = (name, price = '<c><v>1</v></c>') => `<row>${name}${price}</row>`;

  test('gives rich text, formulas and numbers as the sheet shows them', async () => {
    const strings =
      '<si><r><t>Crème </t></r><r><t>brûlée</t></r><rPh><t>guide</t></rPh></si>' +
      '<si><t>Fish,_x0020_chips</t></si>';
    const rows =
      priced('<c t="s"><v>0</v></c>', '<c s="4"><f>A1*3</f><v>7.4999999999999991</v></c>') +
      priced('<c t="s"><v>1</v></c>', '<c><v>1.2E3</v></c>');
    const file = workbook(
      { Notes: `<row>${inline('Hello')}</row>`, Menu: header + rows },
      { strings },
    );
    expect(await read(file, { decimal: 'comma' })).toEqual(DISHES);
  });

  test('gives dates, times, padded ids and merged cells as text', async () => {
    const names = [
      '<c s="1"><v>46023</v></c>',
      '<c s="2"><v>0.75</v></c>',
      '<c s="3"><v>42</v></c>',
    ];
    const Menu = header + [...names, '<c/>'].map((name) => priced(name)).join('');
    const after = '<mergeCells><mergeCell ref="A6:A7"/></mergeCells>';
    const dishes = await read(workbook({ Menu }, { after }));
    expect(dishes.map(({ name }) => name)).toEqual(['2026-01-01', '18:00:00', '00042', '00042']);
    const mac = await read(workbook({ Menu }, { after, properties: 'date1904="1"' }));
    expect(mac[0].name).toBe('2030-01-02');
  });

  test.each([
    ['<c t="e"><v>#REF!</v></c>', 'shows the error #REF!'],
    ['<c><f>A1</f></c>', 'is a formula with no saved result'],
    ['<c s="1"><v>46023</v></c>', 'must be an amount such as 12.50, not "2026-01-01"'],
    ['<c><v>1.234</v></c>', 'must have at most two decimals'],
  ])('with the price %s is refused', async (price, message) => {
    const file = workbook({ Menu: header + priced(inline('Soup'), price) });
    expect(await causeOf(file)).toContain(`row 4, column B (Price) ${message}`);
  });

  test('with two sheets that fit needs one to be named', async () => {
    const [May, June] = ['Soup', 'Stew'].map((name) => header + priced(inline(name)));
    expect(await causeOf(workbook({ May, June }))).toMatch(/"May", "June" all fit/);
    expect((await read(workbook({ May, June }), { sheet: 'june' }))[0].name).toBe('Stew');
  });

  test('that is cut short, or unpacks to too much, is refused', async () => {
    const file = Buffer.from(workbook({ Menu: header + priced(inline('Soup')) }));
    expect(await causeOf(file.subarray(0, 400))).toMatch(/damaged/);
    const sizeAt = file.lastIndexOf('PK\x01\x02') + 24;
    file.writeUInt32LE(2 ** 30, sizeAt);
    expect(await causeOf(file)).toMatch(/unpacks to more than 50 MiB/);
    file.writeUInt32LE(10, sizeAt);
    expect(await causeOf(file)).toMatch(/damaged/);
  });
});

describe('the CSV writer', () => {
  test('keeps formulas as text and numbers as numbers, streamed or not', async () => {
    const rows = [
      ['=SUM(A1)', -5],
      ['a;=1', null],
    ];
    const expected = `\ufeffname,count\r\n'=SUM(A1),-5\r\n"a;=1",\r\n`;
    expect(writeCsv(['name', 'count'], rows)).toBe(expected);
    async function* batches() {
      for (const row of rows) yield [row];
    }
    expect((await Array.fromAsync(streamCsv(['name', 'count'], batches()))).join('')).toBe(
      expected,
    );
  });

  test('writes what the reader reads back', async () => {
    const name = fc
      .string({ unit: fc.constantFrom(...`=+-@'",;\t\n aé`), minLength: 1 })
      .filter((value) => value === value.trim());
    const roundTrip = fc.asyncProperty(fc.array(name, { minLength: 1 }), async (names) => {
      const rows = names.map((value) => [value, 1]);
      const dishes = await read(writeCsv(['name', 'price'], rows));
      expect(dishes.map((dish) => dish.name)).toEqual(names);
    });
    await fc.assert(roundTrip, { seed: 5 });
  });
});
