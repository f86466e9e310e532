import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import {
  type Day,
  type DayResult,
  nearestDriver,
  planner,
  playDay,
  withExtraDrivers,
} from '@doorstep/dispatch';
import { describeFileProblem } from '../files.js';
import { heading, printLine } from '../terminal.js';
import { readDay } from './day-files.js';

const SAMPLE = fileURLToPath(new URL('../../samples/day', import.meta.url));

export interface DayOptions {
  readonly trips?: string;
  readonly extraDrivers?: number;
  readonly json?: boolean;
}

/** Times are minutes, and are null if nothing was delivered. */
interface Score {
  readonly delivered: number;
  readonly undelivered: number;
  readonly trips: number;
  readonly click_to_door: number | null;
  readonly longest: number | null;
  readonly late_percent: number | null;
}

const LABELS: readonly (readonly [keyof Score, string])[] = [
  ['delivered', 'Delivered'],
  ['undelivered', 'Not delivered'],
  ['trips', 'Trips'],
  ['click_to_door', 'Mean minutes, click to door'],
  ['longest', 'Longest'],
  ['late_percent', 'Late, in percent'],
];

function mean(values: readonly number[]): number | null {
  if (values.length === 0) return null;
  return Math.round((10 * values.reduce((sum, value) => sum + value)) / values.length) / 10;
}

function score({ orders, targetMinutes }: Day, { trips, clickToDoor }: DayResult): Score {
  return {
    delivered: clickToDoor.length,
    undelivered: orders.length - clickToDoor.length,
    trips: trips.length,
    click_to_door: mean(clickToDoor),
    longest: clickToDoor.toSorted((a, b) => b - a)[0] ?? null,
    late_percent: mean(clickToDoor.map((minutes) => (minutes > targetMinutes ? 100 : 0))),
  };
}

async function saveTrips(path: string, { trips }: DayResult): Promise<void> {
  const lines = trips.map((trip) => `${trip.minute} ${trip.driverId} ${trip.orderIds.join(' ')}\n`);
  await writeFile(path, lines.join('')).catch((error: unknown) => {
    throw new Error(`${path} ${describeFileProblem(error)}.`, { cause: error });
  });
}

function print(columns: readonly (readonly [title: string, score: Score])[]): void {
  const line = (label: string, cell: (title: string, score: Score) => string): void => {
    const cells = columns.map(([title, own]) => cell(title, own).padStart(title.length + 3));
    printLine(`  ${label.padEnd(28)}${cells.join('')}`);
  };
  line('', (title) => title);
  for (const [name, label] of LABELS) line(label, (_, own) => String(own[name] ?? '–'));
}

export async function play(folder: string | undefined, options: DayOptions): Promise<void> {
  const day = await readDay(folder ?? SAMPLE);
  const planned = playDay(day, planner);
  if (options.trips !== undefined) await saveTrips(options.trips, planned);
  const { extraDrivers: extra = 0 } = options;
  const scores = {
    nearest_driver: score(day, playDay(day, nearestDriver)),
    planner: score(day, planned),
    with_extra_drivers:
      extra > 0 ? score(day, playDay(withExtraDrivers(day, extra), planner)) : undefined,
  };
  const size = { orders: day.orders.length, drivers: day.drivers.length };
  if (options.json) {
    printLine(JSON.stringify({ ...size, ...scores }, null, 2));
    return;
  }

  heading(
    `${size.orders} orders and ${size.drivers} shifts. Late is over ${day.targetMinutes} minutes.`,
  );
  const more = scores.with_extra_drivers;
  print([
    ['Nearest driver', scores.nearest_driver],
    ['Planner', scores.planner],
    ...(more ? [[`With ${extra} more`, more] as const] : []),
  ]);
}
