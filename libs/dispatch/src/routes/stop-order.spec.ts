import fc from 'fast-check';
import { greatCircleTable, orderStops, pickupsFirst, placesOf } from './stop-order.js';

function finish(work) {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Held and Karp's exact method, over a table whose row 0 is the start. */
function optimum(stops, table, returnToStart) {
  const n = stops.length;
  const needs = stops.map((stop) => stops.findIndex(({ id }) => id === stop.pickupId));
  const best = new Float64Array(n << n).fill(Infinity);
  for (let to = 0; to < n; to++) if (needs[to] < 0) best[(1 << to) * n + to] = table[0][to + 1];
  for (let seen = 1; seen < 1 << n; seen++) {
    for (let to = 0; to < n; to++) {
      if (seen & (1 << to) || (needs[to] >= 0 && !(seen & (1 << needs[to])))) continue;
      const cell = (seen | (1 << to)) * n + to;
      for (let from = 0; from < n; from++) {
        const length = best[seen * n + from] + table[from + 1][to + 1];
        if (length < best[cell]) best[cell] = length;
      }
    }
  }
  const ends = stops.map(
    (_, last) => best[((1 << n) - 1) * n + last] + (returnToStart ? table[last + 1][0] : 0),
  );
  return Math.min(...ends);
}

const place = fc.record({
  latitude: fc.noBias(fc.integer({ min: 0, max: 1e5 })).map((n) => 47 + n / 1e6),
  longitude: fc.noBias(fc.integer({ min: 0, max: 1e5 })).map((n) => 8 + n / 1e6),
});
const stopsAt = (places, pairs) =>
  places.map((each, at) => ({
    id: `s${at}`,
    pickupId: at % 2 === 1 && at < 2 * pairs ? `s${at - 1}` : null,
    ...each,
  }));
const keepsPickupsFirst = (stops, ids) =>
  stops.every(({ id, pickupId }) => ids.indexOf(pickupId) < ids.indexOf(id));

test('runs of 4 to 12 stops are within 1% of the exact optimum on average', () => {
  const gaps = fc
    .sample(fc.array(place, { minLength: 13, maxLength: 13 }), { seed: 8, numRuns: 72 })
    .map(([start, ...places], run) => {
      const stops = stopsAt(places.slice(0, 4 + (run % 9)), run % 4);
      const ends = { start, returnToStart: run % 8 < 4 };
      // Half of the towns have one-way streets.
      const table = finish(greatCircleTable(placesOf(stops, ends))).map((row, from) =>
        row.map((metres, to) => (run >= 36 && (from * 7 + to) % 3 === 0 ? metres * 1.6 : metres)),
      );
      const { ids, metres } = finish(orderStops(stops, ends, table));
      const path = [
        0,
        ...ids.map((id) => Number(id.slice(1)) + 1),
        ...(ends.returnToStart ? [0] : []),
      ];
      expect(ids.toSorted()).toEqual(stops.map(({ id }) => id).toSorted());
      expect(keepsPickupsFirst(stops, ids)).toBe(true);
      expect(metres).toBeCloseTo(
        path.slice(1).reduce((sum, to, at) => sum + table[path[at]][to], 0),
      );
      return metres / optimum(stops, table, ends.returnToStart) - 1;
    });
  expect(Math.min(...gaps)).toBeGreaterThan(-1e-9);
  expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(0.01);
});

test('stops with no coordinates keep their order, and no drop-off precedes its pickup', () => {
  const somewhere = fc.oneof(place, fc.constant({ latitude: null, longitude: null }));
  const runs = fc
    .array(somewhere, { maxLength: 8 })
    .chain((places) => fc.shuffledSubarray(stopsAt(places, 3), { minLength: places.length }));
  const ends = { start: null, returnToStart: false };
  const property = fc.property(runs, (given) => {
    const stops = pickupsFirst(given);
    const { ids } = finish(
      orderStops(stops, ends, finish(greatCircleTable(placesOf(stops, ends)))),
    );
    const unlocated = stops.filter((stop) => stop.latitude === null).map(({ id }) => id);
    expect(ids.toSorted()).toEqual(given.map(({ id }) => id).toSorted());
    expect(ids.filter((id) => unlocated.includes(id))).toEqual(unlocated);
    expect(keepsPickupsFirst(stops, ids)).toBe(true);
  });
  fc.assert(property, { seed: 8, numRuns: 60 });
});
