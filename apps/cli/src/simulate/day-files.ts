import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Day } from '@doorstep/dispatch';
import { Refused, text } from '@doorstep/kernel';
import {
  BadCell,
  cell,
  checked,
  decimalCell,
  idCell,
  readTable,
  type Table,
  type TableLayout,
  wholeNumberCell,
} from '@doorstep/tables';
import { z } from 'zod';
import { describeFileProblem } from '../files.js';
import { escapeControls } from '../terminal.js';

const MAX_ROWS = 20_000;
const WEEK_MINUTES = 7 * 24 * 60;

// A trips file puts spaces between ids.
const id = idCell(text(100).regex(/^\S+$/, 'must have no spaces'));
const minute = wholeNumberCell({ max: WEEK_MINUTES });
const metres = cell((written, given) => {
  if (/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(written.trim())) {
    throw new BadCell('may be in thousands or have decimals; write whole metres with no separator');
  }
  return checked(decimalCell(z.number().min(-1e8).max(1e8)), given);
});
const point = { x: metres, y: metres };

const PARAMETERS = z.object({
  meters_per_minute: decimalCell(z.number().min(1).max(10_000)),
  pickup_service_minutes: minute,
  dropoff_service_minutes: minute,
  target_click_to_door: minute,
});
const RESTAURANTS = z.object({ restaurant: id, ...point });
const COURIERS = z.object({ courier: id, ...point, on_time: minute, off_time: minute });
const ORDERS = z.object({
  order: id,
  ...point,
  placement_time: minute,
  restaurant: id,
  ready_time: minute,
});

type Checked<Shape extends Record<string, z.ZodType>> = Table<
  z.output<z.ZodObject<Shape>>,
  keyof Shape & string
>;

/** Whatever is wrong, the error names the file. */
async function readRows<Shape extends Record<string, z.ZodType>>(
  path: string,
  columns: TableLayout<Shape>['columns'],
  check: (table: Checked<Shape>) => Parameters<Checked<Shape>['refuseIfAny']>[0],
): Promise<z.output<z.ZodObject<Shape>>[]> {
  try {
    const table = await readTable(await readFile(path), { columns, maxRows: MAX_ROWS });
    table.refuseIfAny(check(table));
    return table.rows.map((row) => row.value);
  } catch (error) {
    const problem =
      error instanceof Refused
        ? `cannot be read: ${String(error.facts.cause)}`
        : describeFileProblem(error);
    throw new Error(escapeControls(`${path} ${problem}.`), { cause: error });
  }
}

export async function readDay(folder: string): Promise<Day> {
  const file = (name: string): string => join(folder, `${name}.txt`);
  const [parameters] = await readRows(file('instance_parameters'), PARAMETERS, ({ rows }) =>
    rows.slice(1).map(({ number: row }) => ({
      row,
      column: 'meters_per_minute',
      message: 'is a second row, and a day has one',
    })),
  );
  if (!parameters) throw new Error(`${file('instance_parameters')} has no rows.`);
  const restaurants = await readRows(file('restaurants'), RESTAURANTS, (table) =>
    table.repeats('restaurant', (row) => row.restaurant),
  );
  const places = new Map(restaurants.map(({ restaurant, x, y }) => [restaurant, { x, y }]));
  const couriers = await readRows(file('couriers'), COURIERS, (table) => [
    ...table.repeats('courier', (row) => row.courier),
    ...table.rows
      .filter(({ value }) => value.off_time < value.on_time)
      .map(({ number }) => ({
        row: number,
        column: 'off_time' as const,
        message: 'is before on_time',
      })),
  ]);
  const orders = await readRows(file('orders'), ORDERS, (table) => [
    ...table.repeats('order', (row) => row.order),
    ...table.rows
      .filter(({ value }) => !places.has(value.restaurant))
      .map(({ number }) => ({
        row: number,
        column: 'restaurant' as const,
        message: 'is not in restaurants.txt',
      })),
  ]);
  return {
    metresPerMinute: parameters.meters_per_minute,
    pickupMinutes: parameters.pickup_service_minutes,
    dropoffMinutes: parameters.dropoff_service_minutes,
    targetMinutes: parameters.target_click_to_door,
    drivers: couriers.map(({ courier, x, y, on_time, off_time }) => ({
      id: courier,
      place: { x, y },
      onAt: on_time,
      offAt: off_time,
    })),
    orders: orders.flatMap(({ order, x, y, restaurant, placement_time, ready_time }) => {
      const from = places.get(restaurant);
      const times = { placedAt: placement_time, readyAt: ready_time };
      return from ? { id: order, restaurantId: restaurant, from, to: { x, y }, ...times } : [];
    }),
  };
}
