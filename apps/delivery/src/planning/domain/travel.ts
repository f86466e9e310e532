import { distanceMetres, type Position } from '@doorstep/kernel';
import { USUAL, type Vehicle } from '../../drivers/domain/vehicle.js';
import { OUT_OF_RANGE_METRES } from '../../trails/domain/fixes.js';

/** Streets are about a quarter longer than the straight line. */
const DETOUR = 1.25;
/** To or from a place that has no coordinates, or wrong ones. */
const GUESSED_SECONDS = 10 * 60;
/** The road service's times are a motor vehicle's. */
const AS_FAST_AS_TRAFFIC: readonly Vehicle['type'][] = ['motorcycle', 'car', 'van'];

export type Roads = (
  from: Position,
  to: Position,
) => { metres: number; seconds: number | null } | null;

/** So far apart that one of the two must be wrong. */
export function isOutOfRange(from: Position | null, to: Position | null): boolean {
  return from !== null && to !== null && distanceMetres(from, to) > OUT_OF_RANGE_METRES;
}

export function secondsBetween(
  from: Position | null,
  to: Position | null,
  vehicle: Vehicle,
  roads?: Roads,
): number {
  if (!from || !to || isOutOfRange(from, to)) return GUESSED_SECONDS;
  const road = roads?.(from, to);
  if (
    road?.seconds != null &&
    vehicle.speed_kmh === null &&
    AS_FAST_AS_TRAFFIC.includes(vehicle.type)
  ) {
    return road.seconds;
  }
  const metres = road?.metres ?? DETOUR * distanceMetres(from, to);
  return (metres * 3.6) / (vehicle.speed_kmh ?? USUAL[vehicle.type].speedKmh);
}
