import { z } from 'zod';
import { listIgnored } from './ignored-fields.js';
import { readLater } from './unknown-fields.js';

const ignored = (schema, value) => listIgnored([['body', { schema, value }]]);
const place = z.object({ city: z.string() });
const sent = { city: 'Leeds', floor: 2 };

test.each([
  ['an optional object', place.nullish().default(null), sent, 'at.floor'],
  ['a transformed one', place.transform(({ city }) => city), sent, 'at.floor'],
  ['a preprocessed one', z.preprocess((value) => value, place), sent, 'at.floor'],
  ['a list, once', z.array(place), [sent, sent], 'at[].floor'],
  ['a record', z.record(z.string(), place), { home: sent }, 'at.home.floor'],
  [
    'the branch of a union that fits',
    z.union([z.object({ floor: z.string() }), place]),
    sent,
    'at.floor',
  ],
  ['what a handler reads later', readLater(z.unknown(), () => place), sent, 'at.floor'],
  ['nothing that is kept as sent', z.unknown(), sent, null],
  ['nothing of a loose object', z.looseObject({}), sent, null],
])('unknown fields are named in %s', (_, schema, at, expected) => {
  expect(ignored(z.object({ at: schema }), { at })).toBe(expected);
});

test('no name can break the header, or pass for two', () => {
  const names = [
    'a, b',
    'a.b',
    'x\r\nSet-Cookie: 1',
    'é',
    '\ud800',
    '',
    'toString',
    '...',
    'n'.repeat(65),
  ];
  expect(ignored(place, Object.fromEntries(names.map((name) => [name, 1]))).split(', ')).toEqual([
    'a%2C%20b',
    'a%2Eb',
    'x%0D%0ASet-Cookie%3A%201',
    '%C3%A9',
    '%EF%BF%BD',
    '""',
    'toString',
    '%2E%2E%2E',
    `${'n'.repeat(64)}*`,
  ]);
});

test('a long list is cut short, and says so', () => {
  const many = Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`顧客${n}`, n]));
  const header = ignored(place, many);
  expect(header).toMatch(/^(%E9%A1%A7%E5%AE%A2\d+, ){40,}\.\.\.$/);
  expect(header.length).toBeLessThanOrEqual(1000);
});
