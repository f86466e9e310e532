import { isRecord, type Position } from '@doorstep/kernel';
import type { Schemas } from '@doorstep/sdk';

export type Zone = Schemas['DeliveryZones']['zones'][number];
export type Polygon = NonNullable<Zone['polygon']>;
type Rings = number[][][];

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function isRings(value: unknown): value is Rings {
  const isListOf = (list: unknown, holds: (each: unknown) => boolean, least = 1): boolean =>
    listOf(list).length >= least && listOf(list).every(holds);
  const isPosition = (each: unknown): boolean => isListOf(each, Number.isFinite, 2);
  return isListOf(value, (ring) => isListOf(ring, isPosition));
}

/** Markers and lines that were drawn beside the shapes are passed over. */
function shapesIn(value: unknown): unknown[] {
  if (!isRecord(value)) return [];
  if (value.type === 'Polygon') return [value.coordinates];
  if (value.type === 'MultiPolygon') return listOf(value.coordinates);
  return [value.geometry, ...listOf(value.features), ...listOf(value.geometries)].flatMap(shapesIn);
}

/** The geometry of any GeoJSON, or what is wrong with the text. The server judges the shape. */
export function readPolygon(text: string): Polygon | Error {
  if (text.trim() === '')
    return new Error('Click at least three corners on the map, or paste GeoJSON.');
  let shapes: unknown[];
  try {
    shapes = shapesIn(JSON.parse(text));
  } catch {
    return new Error('This is not JSON. Copy the whole text, from its first { to its last }.');
  }
  if (!shapes.every(isRings))
    return new Error('A polygon’s coordinates must be lists of [longitude, latitude].');
  const [first, second] = shapes;
  if (!first) return new Error('This GeoJSON holds no polygon.');
  return second
    ? { type: 'MultiPolygon', coordinates: shapes }
    : { type: 'Polygon', coordinates: first };
}

/** GeoJSON for corners in the order of their clicks, or nothing while they are too few. */
export function textOfCorners(corners: readonly Position[]): string {
  if (corners.length < 3) return '';
  const ring = [...corners, ...corners.slice(0, 1)].map(({ latitude, longitude }) =>
    [longitude, latitude].map((degrees) => Number(degrees.toFixed(6))),
  );
  return JSON.stringify({ type: 'Polygon', coordinates: [ring] });
}
