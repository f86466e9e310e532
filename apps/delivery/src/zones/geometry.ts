import { distanceMetres, type Position } from '@doorstep/kernel';
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import { kinks } from '@turf/kinks';
import type { Area, Zone } from './domain/zones.js';

/** No part of a zone is further from its restaurant. */
export const MAX_REACH_METRES = 100_000;
/** Finding crossings takes the square of this. */
export const MAX_CORNERS = 1000;

type Ring = number[][];

const polygonsOf = (area: Area): Ring[][] =>
  area.type === 'Polygon' ? [area.coordinates] : area.coordinates;

const isSame = (a: number[] | undefined, b: number[] | undefined): boolean =>
  a?.[0] === b?.[0] && a?.[1] === b?.[1];

export function cornersOf(area: Area): Position[] {
  return polygonsOf(area)
    .flat(2)
    .map(([longitude = 0, latitude = 0]) => ({ latitude, longitude }));
}

/** What is wrong with an area, as the end of a sentence about it. */
export function faultOf(area: Area): string | null {
  if (cornersOf(area).length > MAX_CORNERS)
    return `has more than ${MAX_CORNERS} corners: simplify it`;
  for (const polygon of polygonsOf(area)) {
    if (polygon.some((ring) => !isSame(ring[0], ring.at(-1)))) {
      return 'is not closed: its last position must repeat its first';
    }
    // A double click in a drawing tool repeats a corner, which would count as a crossing.
    const rings = polygon.map((ring) => ring.filter((corner, at) => !isSame(corner, ring[at - 1])));
    if (rings.some((ring) => ring.length < 4)) return 'needs at least three corners';
    const [crossing] = kinks({ type: 'Polygon', coordinates: rings }).features;
    if (crossing)
      return `crosses itself near ${crossing.geometry.coordinates.map((each) => each.toFixed(5)).join(', ')}`;
  }
  return null;
}

export function holds(
  { polygon, radius_metres }: Zone,
  restaurant: Position,
  place: Position,
): boolean {
  return polygon
    ? booleanPointInPolygon([place.longitude, place.latitude], polygon)
    : distanceMetres(restaurant, place) <= (radius_metres ?? 0);
}
