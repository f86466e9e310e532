export type Strokes = number[][][];

/** The most that the server takes. */
const MAX_POINTS = 5000;

/** Thins a drawing that has too many points, evenly. Every stroke stays, with both of its ends. */
export function fitted(strokes: Strokes): Strokes {
  const total = strokes.flat().length;
  if (total <= MAX_POINTS) return strokes;
  const share = Math.max(0, MAX_POINTS - 2 * strokes.length) / total;
  return strokes.map((points) => {
    const gaps = 1 + Math.floor(points.length * share);
    const stretchOf = (at: number): number => Math.floor((at * gaps) / (points.length - 1));
    return points.filter((_, at) => at === 0 || stretchOf(at) > stretchOf(at - 1));
  });
}
