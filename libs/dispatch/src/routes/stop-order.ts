import { distanceMetres } from '@doorstep/kernel';
import { shortestOrder, type Sliced } from './shortest-order.js';

export interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

export interface Stop {
  readonly id: string;
  readonly pickupId: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
}

export interface Ends {
  readonly start: Place | null;
  readonly returnToStart: boolean;
}

/** Metres from each place to each other. */
export type Table = readonly (readonly number[])[];

export function isLocated<T extends Stop>(stop: T): stop is T & Place {
  return stop.latitude !== null && stop.longitude !== null;
}

/** The same order, but with each pickup moved ahead of a drop-off that came before it. */
export function pickupsFirst<T extends Stop>(stops: readonly T[]): T[] {
  const byId = new Map<string | null, T>(stops.map((stop) => [stop.id, stop]));
  return [...new Set(stops.flatMap((stop) => [byId.get(stop.pickupId) ?? stop, stop]))];
}

/** What the table for `orderStops` must cover: the start if there is one, and then the located stops. */
export function placesOf(stops: readonly Stop[], { start }: Ends): Place[] {
  return [...(start ? [start] : []), ...stops.filter(isLocated)];
}

export function* greatCircleTable(places: readonly Place[]): Sliced<Table> {
  const table: number[][] = [];
  for (const from of places) {
    table.push(places.map((to) => distanceMetres(from, to)));
    yield;
  }
  return table;
}

/** `stops` have their pickups first. The length leaves out the stops that have no coordinates. */
export function* orderStops(
  stops: readonly Stop[],
  ends: Ends,
  table: Table,
): Sliced<{ ids: string[]; metres: number }> {
  const located = stops.filter(isLocated);
  const size = located.length + 2;
  // An end that is left open is a place outside the table, at no distance from anywhere.
  const rows = [
    ends.start ? 0 : -1,
    ...located.map((_, at) => (ends.start ? at + 1 : at)),
    ends.start && ends.returnToStart ? 0 : -1,
  ];
  const costs = new Float64Array(size * size);
  for (const [from, row] of rows.entries()) {
    costs.set(
      rows.map((column) => table[row]?.[column] ?? 0),
      from * size,
    );
    yield;
  }
  const numbers = new Map<string | null, number>(located.map(({ id }, at) => [id, at + 1]));
  const pickups = Int32Array.of(0, ...located.map(({ pickupId }) => numbers.get(pickupId) ?? 0), 0);
  const found = yield* shortestOrder({ size, costs, pickups });

  const ordered = withUnlocated(
    stops,
    found.stops.flatMap((place) => located[place - 1] ?? []),
  );
  const path = [0, ...ordered.flatMap(({ id }) => numbers.get(id) ?? []), size - 1];
  const legs = path.slice(1).map((to, at) => costs[(path[at] ?? 0) * size + to] ?? 0);
  return { ids: ordered.map(({ id }) => id), metres: legs.reduce((sum, leg) => sum + leg) };
}

/** Stops with no coordinates keep their order. They go last, unless a drop-off needs one sooner. */
function withUnlocated(stops: readonly Stop[], solved: readonly Stop[]): Stop[] {
  const unlocated = stops.filter((stop): boolean => !isLocated(stop));
  const previous = new Map(unlocated.map((stop, at) => [stop, unlocated[at - 1]]));
  const byId = new Map<string | null, Stop>(stops.map((stop) => [stop.id, stop]));
  const ordered = new Set<Stop>();
  const add = (stop: Stop | undefined): void => {
    if (!stop || ordered.has(stop)) return;
    add(previous.get(stop));
    add(byId.get(stop.pickupId));
    ordered.add(stop);
  };
  [...solved, ...unlocated].forEach(add);
  return [...ordered];
}
