import {
  decimalsOf,
  describeMoney,
  formatMoney,
  inCurrency,
  joinCents,
  money,
  moneyAsSent,
  parseFields,
  parseMoney,
  roundDownTo,
  splitCents,
} from './index.js';

test.each([
  ['12.50', '12.50'],
  ['12.500', '12.50'],
  [12.5, '12.50'],
  [0.29, '0.29'],
  ['1.125', '1.125'],
  ['1200', '1200.00'],
  ['0', '0.00'],
  [999999999999.99, '999999999999.99'],
  [29.979999999999997, '29.98'],
  [0.1 + 0.2, '0.30'],
  [1.1 * 1.1 - 0.085, '1.125'],
  [1000000.1 - 1000000, '0.10'],
  [0.3 - 0.1 - 0.2, '0.00'],
  [Math.fround(29.98), '29.98'],
])('%p is %s', (written, meant) => {
  expect(formatMoney(parseMoney(written))).toBe(meant);
});

test.each(['-1', -0.01, '1.00005', 1.00005, 29.9799999, 1 / 3, '1,50', '', '1e3', 1e21, NaN])(
  '%p is no amount',
  (value) => {
    expect(parseMoney(value)).toBeNull();
  },
);

test("decimals are ISO 4217's, also where Intl has others", () => {
  const codes = ['USD', 'JPY', 'KWD', 'IQD', 'IDR', 'ISK', 'XCG'];
  expect(codes.map(decimalsOf)).toEqual([2, 0, 3, 3, 2, 0, 2]);
});

test.each([
  ['JPY', '0.5', 'in JPY, which has no decimals, such as "12"'],
  ['USD', 29.975, 'in USD, which has 2 decimals, such as "12.50"'],
  ['KWD', '1.1255', 'in KWD, which has 3 decimals, such as "12.500"'],
  ['KWD', true, 'in KWD, which has 3 decimals, such as "12.500"'],
])('%s refuses %p', (currency, value, expected) => {
  for (const schema of [money, moneyAsSent]) {
    expect(inCurrency(currency, () => parseFields(schema, value)).errors).toEqual([
      { field: '', message: `must be an amount of zero or more ${expected}` },
    ]);
  }
});

test('a currency holds for one parse only, even one that throws', () => {
  expect(inCurrency('JPY', () => money.parse('1200.00'))).toBe(1200_0000n);
  expect(() => inCurrency('JPY', () => money.parse('0.5'))).toThrow('JPY');
  expect(money.parse('0.5')).toBe(5000n);
});

test("people read an amount with its currency's decimals, and none is hidden", () => {
  const rounded = (code) => describeMoney(roundDownTo(code, 1_2379n), code);
  expect(['JPY', 'USD', 'KWD'].map(rounded)).toEqual(['1 JPY', '1.23 USD', '1.237 KWD']);
  expect(describeMoney(5000n, 'JPY')).toBe('0.5 JPY');
  expect(formatMoney(-700n)).toBe('-0.07');
});

test('the hundredths that an older replica reads are the same amount', () => {
  expect(splitCents(parseMoney('1.125'))).toEqual([112n, 50]);
  expect([joinCents(112n, 50), joinCents(1250n)].map(formatMoney)).toEqual(['1.125', '12.50']);
});
