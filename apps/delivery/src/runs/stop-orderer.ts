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
import { BLOCK, fetchBlock } from '../roads/osrm.js';
import type { Settings } from '../settings.js';

const SLICE_MS = 0.5;
const TABLE_TIMEOUT_MS = 10_000;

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

function reachable(metres: number | null): number {
  if (metres === null) throw new Error('It knows no road between two of the stops');
  return metres;
}

@Injectable()
export class StopOrderer {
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
      for (const to of blocks) {
        const { distances } = await fetchBlock(url, { from, to, annotations: 'distance' }, signal);
        parts.push(distances.map((row) => row.map(reachable)));
      }
      table.push(...from.map((_, row) => parts.flatMap((part) => part[row] ?? [])));
    }
    return table;
  }
}
