// OSRM's table service: project-osrm.org/docs/v5.24.0/api/#table-service
import type { Position } from '@doorstep/kernel';
import { z } from 'zod';

/** osrm-routed takes 100 places in a request unless it is told otherwise. */
export const BLOCK = 50;

/** Null where no road leads from one place to the other. */
export type RoadTable = (number | null)[][];

const table = z.array(z.array(z.number().nullable()));
const answer = z.object({ code: z.literal('Ok'), distances: table, durations: table.optional() });

/** Metres, and seconds if they are asked for, from each of at most a block of places to each of another. */
export async function fetchBlock(
  service: string,
  {
    from,
    to,
    annotations,
  }: Record<'from' | 'to', readonly Position[]> & { annotations: 'distance' | 'duration,distance' },
  signal: AbortSignal,
): Promise<{ distances: RoadTable; durations?: RoadTable | undefined }> {
  const places = from === to ? from : [...from, ...to];
  const coordinates = places.map((place) => `${place.longitude},${place.latitude}`).join(';');
  const indices = places.map((_, at) => at);
  const query = [
    `annotations=${annotations}`,
    `sources=${indices.slice(0, from.length).join(';')}`,
    `destinations=${indices.slice(-to.length).join(';')}`,
  ];
  const url = new URL(service);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${coordinates}`;
  url.search = [url.search.slice(1), ...query].filter(Boolean).join('&');
  const response = await fetch(url, { signal, redirect: 'error' });
  const body = await response.text();
  if (!response.ok) throw new Error(`It answered ${response.status}`);
  const tables = answer.parse(JSON.parse(body));
  if (
    tables.distances.length !== from.length ||
    tables.distances.some((row) => row.length !== to.length)
  ) {
    throw new Error('Its table has the wrong size');
  }
  return tables;
}
