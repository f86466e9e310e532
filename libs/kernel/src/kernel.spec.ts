import { jest } from '@jest/globals';
import { z } from 'zod';
import {
  decodeText,
  parseFields,
  parseInstant,
  isId,
  newId,
  randomHex,
  parseJson,
  text,
  timeZone,
} from './index.js';

describe('time', () => {
  test('an offset and lower-case letters are understood', () => {
    expect(parseInstant('2026-03-01t12:30:00-06:00')?.toISOString()).toBe(
      '2026-03-01T18:30:00.000Z',
    );
  });

  test.each(['2026-02-30T00:00:00Z', '2026-03-01T12:30:00', '9999-12-31T23:59:59-06:00', 'now'])(
    '%p names no moment',
    (value) => {
      expect(parseInstant(value)).toBeNull();
    },
  );

  test('the first and the last year count, unless an offset leads out of them', () => {
    const years = [
      '0001-01-01T00:00:00Z',
      '0001-01-01T00:00:00+01:00',
      '0000-12-31T23:30:00-01:00',
      '0000-06-01T00:00:00Z',
      '9999-12-31t23:59:59z',
    ].map((value) => parseInstant(value)?.getUTCFullYear());
    expect(years).toEqual([1, undefined, 1, undefined, 9999]);
  });

  test('a time zone is a name, not an offset', () => {
    const verdicts = ['Asia/Kolkata', 'UTC', '+05:30', 'Mars/Olympus'].map(
      (name) => timeZone.safeParse(name).success,
    );
    expect(verdicts).toEqual([true, true, false, false]);
  });
});

describe('text', () => {
  test('length counts characters, not UTF-16 units', () => {
    expect(text(2).parse('𠮷田')).toBe('𠮷田');
    expect(text(2).safeParse('abc').success).toBe(false);
  });

  test.each(['a\0b', '\ud800', '  '])('%j is refused', (value) => {
    expect(text(10).safeParse(value).success).toBe(false);
  });

  test('an error names its field', () => {
    const schema = z.object({ to: z.object({ name: text(5), latitude: z.number().max(90) }) });
    expect(parseFields(schema, { to: { latitude: 91 } }).errors).toEqual([
      { field: 'to.name', message: 'is required' },
      { field: 'to.latitude', message: 'must be at most 90' },
    ]);
  });
});

describe('JSON from outside', () => {
  test('colons, brackets and quotes inside strings are only text', () => {
    const value = { 'a:"': ['[[[:\\', { b: '\\":' }] };
    expect(parseJson(JSON.stringify(value))).toEqual(value);
  });

  test.each([
    ['{"a":1,"\\u0061":2}', 'repeats a key'],
    ['[{"a":{"b":1,"b":1}}]', 'repeats a key'],
    ['['.repeat(33) + ']'.repeat(33), 'deeper than 32'],
    ['{"secret":', 'not valid JSON'],
    [' ', 'is empty'],
  ])('%s is refused', (source, cause) => {
    expect(() => parseJson(source)).toThrow(cause);
  });

  test('a byte-order mark picks the encoding', () => {
    const utf16 = Buffer.from('\ufeffé', 'utf16le');
    const files = [Buffer.from('\ufeffé'), utf16, Buffer.from(utf16).swap16()];
    expect(files.map(decodeText)).toEqual(['é', 'é', 'é']);
    expect(() => decodeText(Buffer.from('café', 'latin1'))).toThrow('not valid UTF-8');
  });
});

test('ids are version 7 and rise, also within a millisecond and when the clock steps back', () => {
  const ids = Array.from({ length: 2000 }, () => newId());
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - 5000);
  ids.push(newId(), newId());
  clock.mockRestore();
  expect([...new Set(ids)].sort()).toEqual(ids);
  expect(ids.filter((id) => !isId(id) || id[14] !== '7')).toEqual([]);
  expect(new Set(ids.map((id) => id.slice(-10))).size).toBe(ids.length);
});

test('random text has the length asked for and never repeats', () => {
  const sizes = [...Array(600).fill(16), 4096, 5000, 33];
  const drawn = sizes.map((size) => randomHex(size));
  expect(drawn.map(({ length }) => length / 2)).toEqual(sizes);
  expect(new Set(drawn).size).toBe(sizes.length);
  expect(drawn.filter((hex) => !/^[0-9a-f]+$/.test(hex) || /0{16}/.test(hex))).toEqual([]);
});
