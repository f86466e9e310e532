import { distanceMetres, enforce, MINUTE_MS, type Position } from '@doorstep/kernel';
import { flagFor } from '../../orders/domain/attention.js';
import type { DeliveryOrder, Step, TrailPoint } from '../../orders/domain/delivery-order.js';
import { amend } from '../../orders/domain/details.js';
import { positionOf } from '../../restaurants/domain/restaurant.js';
import { judgeTrail } from '../../trails/domain/trail.js';
import type { GeocoderMatch } from './matches.js';

/** How old a fix may be at the handover. */
const FRESH_MS = 2 * MINUTE_MS;
/** Without a proof, a handover elsewhere is more likely a driver who confirmed late. */
const NEAR_THE_DOOR_METRES = 500;
const AT_THE_RESTAURANT_METRES = 150;

export interface Finding {
  readonly by: NonNullable<DeliveryOrder['locatedBy']>;
  /** Null unless it can be trusted. */
  readonly position: Position | null;
  readonly match: GeocoderMatch | null;
}

export function fromMatch(match: GeocoderMatch): Finding {
  return { by: 'geocoder', position: match.doubt === null ? positionOf(match) : null, match };
}

/** Where a delivered order's driver stood as they handed it over, if the trail shows that. */
export function handoverOf(order: DeliveryOrder, trail: readonly TrailPoint[]): Position | null {
  const at = order.deliveredAt?.getTime() ?? 0;
  const fix = judgeTrail(order, trail).findLast(({ doubt, driverId, recordedAt }) => {
    const age = at - recordedAt.getTime();
    return doubt === null && driverId === order.driverId && age >= 0 && age <= FRESH_MS;
  });
  if (!fix) return null;
  const [door, restaurant] = [positionOf(order), positionOf(order.restaurant?.address)];
  const isPlausible = door
    ? distanceMetres(fix, door) <= NEAR_THE_DOOR_METRES
    : !restaurant || distanceMetres(fix, restaurant) > AT_THE_RESTAURANT_METRES;
  return order.proofEventId !== null || isPlausible ? positionOf(fix) : null;
}

/** The one that is nearest to all the others, so that a stray one is outvoted. */
export function mostCentral(places: readonly Position[]): Position | null {
  const spread = (from: Position): number =>
    places.reduce((sum, to) => sum + distanceMetres(from, to), 0);
  return places.toSorted((a, b) => spread(a) - spread(b))[0] ?? null;
}

export function locate(before: DeliveryOrder, { by, position, match }: Finding, now: Date): Step {
  if (position) {
    const { order, facts } = enforce(amend(before, position, now));
    return { order: { ...order, locatedBy: by, geocoderMatch: match }, facts };
  }
  const found = match?.label ? ` The nearest match is ${match.label}.` : '';
  const detail = `The address could not be located for sure.${found} ${match?.doubt ?? ''}`.trim();
  return flagFor(
    { ...before, geocoderMatch: match },
    { code: 'address_doubtful', field: 'destination.latitude', detail },
    now,
  );
}
