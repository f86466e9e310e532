import { likelyCountry } from './countries.js';
import { timeZone, usableTimeZone, wallTime } from './time-zones.js';

test.each(['CST', 'cst', 'IST', 'BST', 'AET', '+05:00', 'Mars/Olympus', '2026-01-01T00:00Z'])(
  '%s is refused as a time zone',
  (name) => {
    expect(timeZone.safeParse(name).error?.issues[0].message).toMatch(/IANA time zone/);
  },
);

test.each([
  ['America/Chicago', '07:00'],
  ['america/chicago', '07:00'],
  ['Asia/Kolkata', '17:30'],
  ['CET', '14:00'],
  ['EST5EDT', '08:00'],
  ['utc', '12:00'],
])('%s is accepted, and at noon UTC in July its clocks show %s', (name, time) => {
  expect(wallTime(new Date('2026-07-01T12:00:00Z'), timeZone.parse(name)).time).toBe(time);
});

test('an abbreviation that 0.1.0 stored means the zone that it was checked as', () => {
  expect(['CST', 'PST', 'Asia/Kolkata'].map(usableTimeZone)).toEqual([
    'America/Chicago',
    'America/Los_Angeles',
    'Asia/Kolkata',
  ]);
  expect(wallTime(new Date('2026-07-01T04:30:00Z'), 'CST')).toEqual({
    date: '2026-06-30',
    weekday: 1,
    time: '23:30',
  });
});

test.each([
  ['America/Toronto', 'USD', 'CA'],
  ['Asia/Kolkata', 'USD', 'IN'],
  ['Europe/Paris', 'EUR', 'FR'],
  ['UTC', 'GBP', 'GB'],
  ['UTC', 'EUR', null],
])('a tenant in %s that charges %s is taken to be in %s', (zone, currency, code) => {
  expect(likelyCountry(zone, currency)).toBe(code);
});
