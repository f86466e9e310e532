import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { nearestDriver, planner, playDay, withExtraDrivers } from '@doorstep/dispatch';
import { readDay } from './day-files.js';

const SAMPLE = fileURLToPath(new URL('../../samples/day', import.meta.url));
const day = await readDay(SAMPLE);
const total = ({ clickToDoor }) => clickToDoor.reduce((sum, minutes) => sum + minutes);

async function readChanged(name, change) {
  const folder = mkdtempSync(join(tmpdir(), 'doorstep-day-'));
  cpSync(SAMPLE, folder, { recursive: true });
  writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
  return readDay(folder).finally(() => rmSync(folder, { recursive: true }));
}

test('on the sample day the planner beats the nearest driver, and more drivers help', () => {
  const planned = playDay(day, planner);
  expect(planned.clickToDoor).toHaveLength(90);
  expect(total(planned)).toBeLessThan(total(playDay(day, nearestDriver)));
  expect(total(playDay(withExtraDrivers(day, 2), planner))).toBeLessThan(total(planned));
});

test.each([60, 120, 180])(
  'cutting off the orders after minute %i changes no earlier trip',
  (cut) => {
    const until = (orders) =>
      playDay({ ...day, orders }, planner).trips.filter((trip) => trip.minute <= cut);
    const whole = until(day.orders);
    expect(whole.length).toBeGreaterThan(5);
    expect(until(day.orders.filter((order) => order.placedAt <= cut))).toEqual(whole);
  },
);

test('a leg takes whole minutes, and half of each stop comes before the handover', () => {
  const [from, to] = [
    { x: 0, y: 0 },
    { x: 401, y: 0 },
  ];
  const orders = [{ id: 'o', restaurantId: 'r', from, to, placedAt: 5, readyAt: 20 }];
  const drivers = [{ id: 'c', place: { x: 0, y: 1200 }, onAt: 0, offAt: 20 }];
  expect(playDay({ ...day, orders, drivers }, planner)).toEqual({
    trips: [{ minute: 15, driverId: 'c', orderIds: ['o'] }],
    clickToDoor: [21],
  });
});

test("a day reads the same when it is saved as Excel's Unicode text", async () => {
  const asExcel = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await readChanged('orders.txt', asExcel)).toEqual(day);
});

test.each([
  [
    'orders.txt',
    (text) => `${text}o91\t1\t1\t5\tsouth\t9\n`,
    /orders.txt.*92.*not in restaurants.txt/,
  ],
  ['orders.txt', (text) => `${text}o1\t1\t1\t5\tnorth\t9\n`, /orders.txt.*repeats row 2/],
  ['couriers.txt', (text) => `${text}c10\t1\t1\t18:00\t300\n`, /couriers.txt.*whole number/],
  ['restaurants.txt', (text) => text.replace('5000', '5,000'), /restaurants.txt.*in thousands/],
  ['couriers.txt', (text) => `${text}c10\t1\t1\t90\t30\n`, /couriers.txt.*before on_time/],
])('a fault in %s is named', async (name, change, message) => {
  await expect(readChanged(name, change)).rejects.toThrow(message);
});
