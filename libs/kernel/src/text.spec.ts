import {
  comparable,
  exactHandle,
  handle,
  identifier,
  matchesSearch,
  parseFields,
  postalCodeKey,
} from './index.js';

test.each([
  ['Chef’s salad', "chef's SALAD"],
  ['Chef´s salad', 'Chefʼs salad'],
  ['12” pizza', '12" pizza'],
  ['12″ pizza', "12'' pizza"],
  ['Pure\u0301e', 'PURÉE'],
  ['Stir–fry', 'Stir\u2011fry'],
  [' Fish\u00a0and \t chips\u3000', 'Fish and chips'],
  ['\u200eBris\u00adket\ufeff', 'Brisket'],
  ['Weißwurst', 'WEISSWURST'],
  ['İskender', 'iskender'],
  ['ΓΥΡΟΣ', 'γυροσ'],
  ['ＢＢＱ ｶﾚｰ', 'bbq カレー'],
  ['½ chicken', '1/2 chicken'],
])('%s is the same text as %s', (one, other) => {
  expect(comparable(one)).toBe(comparable(other));
});

test.each([
  ['Pâté', 'Pâte'],
  ['Phở bò', 'Phở bơ'],
  ['Chefs salad', "Chef's salad"],
])('%s is not %s', (one, other) => {
  expect(comparable(one)).not.toBe(comparable(other));
});

test.each([
  ['jose', 'José', true],
  ['JOSÉ', 'Jose', true],
  ['soren strasse', 'Søren Straße', true],
  ['lodz', 'Łódź', true],
  ['dang nguyen', 'Đặng Nguyễn', true],
  ["o'brien", 'Ann O’Brien', true],
  ['obrien', 'Ann O’Brien', true],
  ['nunez jose', 'José García-Núñez', true],
  ['jose lopez', 'José García-Núñez', false],
  ['νικος', 'Νίκος', true],
  ['петр', 'Пётр', true],
  ['محمد', 'مُحَمَّد', true],
  ['カス', 'ガス', false],
  ['мои', 'мой', false],
  ['कल', 'कुल', false],
  ['ขาว', 'ข้าว', false],
  ['하', '한', false],
])('a search for %s in %s gives %s', (query, text, isFound) => {
  expect(matchesSearch(text, query)).toBe(isFound);
});

test.each([
  ['ls6\u00a01ab', 'LS61AB'],
  ['１００－０００１', '1000001'],
])('the postal code %s is %s', (typed, key) => {
  expect(postalCodeKey(typed)).toBe(key);
});

test('a pasted id sheds its invisible marks, unless it was signed', () => {
  expect(identifier(4).parse('\u202aC-17\u202c')).toBe('C-17');
  expect(handle.parse('north\u200b')).toBe('north');
  expect(exactHandle.safeParse('north\u200b').success).toBe(false);
  expect(parseFields(identifier(4), '\u200b').errors).toEqual([
    { field: '', message: 'must not be blank' },
  ]);
});
