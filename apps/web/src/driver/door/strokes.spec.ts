import { fitted } from './strokes.js';

const drawing = (lengths) => lengths.map((length, y) => Array.from({ length }, (_, x) => [x, y]));
const ends = (strokes) => strokes.map((points) => [points[0], points.at(-1)]);

test('a signature at the limit is left as drawn', () => {
  expect(fitted(drawing([4999, 1]))).toEqual(drawing([4999, 1]));
});

test.each([[[5001]], [[4990, 1, 2, 300]], [Array(400).fill(100)]])(
  'a longer one fits, and keeps every stroke from end to end (%#)',
  (lengths) => {
    const strokes = fitted(drawing(lengths));
    expect(strokes.flat().length).toBeLessThanOrEqual(5000);
    expect(strokes.flat().length).toBeGreaterThan(4500);
    expect(ends(strokes)).toEqual(ends(drawing(lengths)));
  },
);
