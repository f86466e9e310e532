// Simulated annealing over 2-opt and Or-opt moves. The same problem always gets the same answer.
import { type Problem, Tour } from './tour.js';

/** Long work that pauses often, so that its caller can let other work through. */
export type Sliced<T> = Generator<void, T>;

const { floor, log, max, min } = Math;
const NEIGHBOURS = 8;
const TRIES_A_SLICE = 1000;
/** Temperatures, as shares of an average leg. */
const [HOT, COLD] = [0.5, 0.02];
/** Few stops have deep local optima for their size, most of all with pickups. */
const SMALL = { stops: 25, rounds: 6, heat: 3 };

/** The stops in the shortest order that was found, which is never longer than the given one. */
export function* shortestOrder(problem: Problem): Sliced<{ stops: number[]; length: number }> {
  const { size } = problem;
  const given = Array.from({ length: size }, (_, place) => place);
  const near: number[][] = [];
  for (const place of given) {
    near.push(nearestTo(problem, place, given));
    yield;
  }
  const tour = new Tour(problem, nearestNeighbour(problem));
  let best = { places: Int32Array.from(given), length: new Tour(problem, given).length };
  const keep = (): void => {
    if (tour.length < best.length - 1e-6)
      best = { places: tour.places.slice(), length: tour.length };
  };
  keep();

  const random = seededRandom();
  const { rounds, heat } = size <= SMALL.stops ? SMALL : { rounds: 1, heat: 1 };
  const slices = floor(min(3000, 12 * size) / rounds);
  const hot = (heat * HOT * tour.length) / size;
  for (let slice = 0; slice < slices * rounds; slice++) {
    const temperature = hot * (COLD / HOT / heat) ** ((slice % slices) / slices);
    for (let count = 0; count < TRIES_A_SLICE; count++) {
      tryMove(tour, near, random, -temperature * log(random()));
      keep();
    }
    yield;
  }
  return { stops: [...best.places.subarray(1, -1)], length: best.length };
}

/** Most moves bring a stop next to one of its neighbours: few others could pay. */
function tryMove(tour: Tour, near: number[][], random: () => number, allowance: number): void {
  const stops = near.length - 2;
  const at = 1 + floor(random() * stops);
  const neighbour = near[tour.placeAt(at)]?.[floor(random() * (NEIGHBOURS + 2))];
  const to = neighbour === undefined ? floor(random() * near.length) : tour.positionOf(neighbour);
  const side = random() < 0.5 ? 0 : 1;
  const kind = random();
  if (kind < 0.4) return tour.reverse(min(at, to) + 1 - side, max(at, to) - side, allowance);
  // The stretch starts at the stop and follows the neighbour, or ends at it and goes before.
  const extra = floor(random() * (kind < 0.85 ? 3 : stops / 2));
  const first = at - side * extra;
  const after = to - side;
  if (after > at) tour.exchange(first, first + extra, after, allowance);
  else tour.exchange(after + 1, first - 1, first + extra, allowance);
}

function nearestTo({ size, costs }: Problem, place: number, all: readonly number[]): number[] {
  const cost = (other: number): number => costs[place * size + other] ?? 0;
  const others = all.filter((other) => other !== place && other > 0 && other < size - 1);
  return others.sort((a, b) => cost(a) - cost(b)).slice(0, NEIGHBOURS);
}

function nearestNeighbour({ size, costs, pickups }: Problem): number[] {
  const visited = new Uint8Array(size).fill(1, 0, 1);
  const places = [0];
  for (let here = 0; places.length < size - 1; places.push(here)) {
    const cost = (place: number): number => costs[here * size + place] ?? 0;
    let next = 0;
    for (let place = 1; place < size - 1; place++) {
      const isReady = !visited[place] && visited[pickups[place] ?? 0];
      if (isReady && (next === 0 || cost(place) < cost(next))) next = place;
    }
    visited[(here = next)] = 1;
  }
  return [...places, size - 1];
}

/** Marsaglia's xorshift32, strictly between 0 and 1. */
function seededRandom(): () => number {
  const state = Uint32Array.of(0x9e3779b9);
  return () => {
    let bits = state[0] ?? 1;
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    state[0] = bits ^ (bits << 5);
    return state[0] / 2 ** 32;
  };
}
