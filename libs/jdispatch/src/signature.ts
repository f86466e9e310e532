import jpeg from 'jpeg-js';

export type Strokes = readonly (readonly (readonly number[])[])[];

const [WIDTH, HEIGHT, MARGIN] = [480, 160, 10];
const PEN_RADIUS = 1.3;
const QUALITY = 80;

/** Draws strokes of `[x, y]` points in black on white, scaled to fit without distortion. */
export function signatureJpeg(strokes: Strokes): Buffer {
  const [xs, ys] = [extentOf(strokes, 0), extentOf(strokes, 1)];
  const scale = Math.min((WIDTH - 2 * MARGIN) / xs.size, (HEIGHT - 2 * MARGIN) / ys.size);
  const grey = new Uint8Array(WIDTH * HEIGHT).fill(255);
  for (const stroke of strokes) {
    let last: readonly [number, number] | undefined;
    for (const [x = 0, y = 0] of stroke) {
      const to = [
        WIDTH / 2 + (x - xs.middle) * scale,
        HEIGHT / 2 + (y - ys.middle) * scale,
      ] as const;
      const from = last ?? to;
      const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
      const steps = Math.max(1, Math.ceil(Math.hypot(dx, dy)));
      for (let step = 0; step <= steps; step++) {
        drawDot(grey, from[0] + (dx * step) / steps, from[1] + (dy * step) / steps);
      }
      last = to;
    }
  }
  const data = Buffer.alloc(4 * grey.length);
  grey.forEach((shade, at) => data.writeUInt32LE(shade * 0x010101, 4 * at));
  return jpeg.encode({ data, width: WIDTH, height: HEIGHT }, QUALITY).data;
}

function extentOf(strokes: Strokes, axis: number): { middle: number; size: number } {
  const values = strokes.flat().map((point) => point[axis] ?? 0);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { middle: (low + high) / 2, size: Math.max(high - low, 1e-6) };
}

/** One touch of a round pen with a soft edge. */
function drawDot(grey: Uint8Array, x: number, y: number): void {
  for (let row = Math.floor(y) - 1; row <= y + 2; row++) {
    for (let column = Math.floor(x) - 1; column <= x + 2; column++) {
      const beyond = Math.sqrt((column - x) ** 2 + (row - y) ** 2) - PEN_RADIUS + 0.5;
      const at = row * WIDTH + column;
      grey[at] = Math.min(grey[at] ?? 255, 255 * Math.max(0, beyond));
    }
  }
}
