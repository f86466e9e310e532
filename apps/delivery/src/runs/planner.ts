import { setImmediate } from 'node:timers/promises';
import {
  type Ends,
  greatCircleTable,
  orderStops,
  type Place,
  placesOf,
  type Sliced,
  type Stop,
  type Table,
} from '@doorstep/dispatch';
import { LOGGER, type Logger, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Settings } from '../settings.js';

const SLICE_MS = 0.5;
const TABLE_TIMEOUT_MS = 10_000;
/** osrm-routed takes 100 places in a request unless it is told otherwise. */
const BLOCK = 50;

const tableAnswer = z.object({
  code: z.literal('Ok'),
  distances: z.array(z.array(z.number())),
});

export interface Planned {
  readonly ids: string[];
  readonly metres: number;
  readonly orderedBy: 'great_circle' | 'road';
}

/** Lets other requests through between slices. */
async function inSlices<T>(work: Sliced<T>): Promise<T> {
  for (let pauseAt = 0; ;) {
    if (performance.now() >= pauseAt) {
      await setImmediate();
      pauseAt = performance.now() + SLICE_MS;
    }
    const step = work.next();
    if (step.done) return step.value;
  }
}

@Injectable()
export class Planner {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** A driver still needs an order while the table service is away, so that falls back. */
  async plan(stops: readonly Stop[], ends: Ends): Promise<Planned> {
    const places = placesOf(stops, ends);
    const byRoad = await this.roadTable(places).catch((error: unknown) => {
      this.logger.warn({ err: error }, 'the table service gave no distances');
      return null;
    });
    const table = byRoad ?? (await inSlices(greatCircleTable(places)));
    const planned = await inSlices(orderStops(stops, ends, table));
    return { ...planned, orderedBy: byRoad ? 'road' : 'great_circle' };
  }

  private async roadTable(places: readonly Place[]): Promise<Table | null> {
    const url = this.settings.OSRM_TABLE_URL;
    if (url === undefined || places.length < 2) return null;
    const signal = AbortSignal.timeout(TABLE_TIMEOUT_MS);
    const blocks = [...Map.groupBy(places, (_, at) => Math.floor(at / BLOCK)).values()];
    const table: number[][] = [];
    for (const from of blocks) {
      const parts: Table[] = [];
      for (const to of blocks) parts.push(await fetchBlock(new URL(url), { from, to }, signal));
      table.push(...from.map((_, row) => parts.flatMap((part) => part[row] ?? [])));
    }
    return table;
  }
}

async function fetchBlock(
  url: URL,
  { from, to }: Record<'from' | 'to', readonly Place[]>,
  signal: AbortSignal,
): Promise<Table> {
  const places = from === to ? from : [...from, ...to];
  const coordinates = places.map((place) => `${place.longitude},${place.latitude}`).join(';');
  const indices = places.map((_, at) => at);
  const query = [
    'annotations=distance',
    `sources=${indices.slice(0, from.length).join(';')}`,
    `destinations=${indices.slice(-to.length).join(';')}`,
  ];
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${coordinates}`;
  url.search = [url.search.slice(1), ...query].filter(Boolean).join('&');
  const response = await fetch(url, { signal, redirect: 'error' });
  const body = await response.text();
  if (!response.ok) throw new Error(`It answered ${response.status}`);
  const { distances } = tableAnswer.parse(JSON.parse(body));
  if (distances.length !== from.length || distances.some((row) => row.length !== to.length)) {
    throw new Error('Its table has the wrong size');
  }
  return distances;
}
