// Where each driver is, when they reach the doors that they have, and when they are free for more.
import { type Conditions, type Driver, followItinerary, type HeldOrder } from '@doorstep/dispatch';
import type { Position } from '@doorstep/kernel';
import { USUAL_VEHICLE } from '../../drivers/domain/vehicle.js';
import type { FleetDriver, OpenOrder, Snapshot } from './snapshot.js';

/** Null for a place with no coordinates. */
export type Place = Position | null;

/** An older position says less than the restaurant does. */
const FIX_LASTS_SECONDS = 30 * 60;
/** A driver who ignored a trip is probably not at their phone. */
const REST_SECONDS = 5 * 60;

function itineraryOf(
  orders: readonly OpenOrder[],
  readyAt: (order: OpenOrder) => number,
): HeldOrder<Place>[] {
  const underWay = new Set(
    orders.flatMap(({ status, batchId, locationId }) =>
      status === 'in_transit' && batchId ? `${batchId} ${locationId}` : [],
    ),
  );
  const isOnBoard = ({ status, batchId, locationId }: OpenOrder): boolean =>
    status === 'in_transit' || underWay.has(`${batchId} ${locationId}`);
  return orders
    .toSorted((a, b) => Number(isOnBoard(b)) - Number(isOnBoard(a)))
    .map((order) => {
      const { id, to, from: place, batchId, locationId } = order;
      // Loose orders are collected together if they are ready in the same quarter of an hour.
      const key = `${batchId ?? Math.floor(readyAt(order) / 900)} ${locationId}`;
      return {
        id,
        to,
        pickup: place && !isOnBoard(order) ? { key, place, readyAt: readyAt(order) } : null,
      };
    });
}

function whereIs({ shift }: FleetDriver, orders: readonly OpenOrder[], now: number): Place {
  const [atDoor] = orders.filter(
    ({ status, arrivedAt }) => status === 'in_transit' && arrivedAt !== null,
  );
  const sightings = [shift?.seen, ...orders.map(({ seen }) => seen)].flatMap((seen) => seen ?? []);
  const [newest] = sightings.sort((a, b) => b.at - a.at);
  if (newest && now - newest.at <= FIX_LASTS_SECONDS) return newest;
  return atDoor?.to ?? orders[0]?.from ?? shift?.base ?? null;
}

/** `readyAt` says when an order may leave its restaurant. */
export function followFleet(
  { orders, drivers, trips, now }: Snapshot,
  conditions: Conditions<Place>,
  readyAt: (order: OpenOrder) => number,
): { doorsAt: Map<string, number>; available: Driver<Place>[] } {
  const held = Map.groupBy(orders, ({ driverId }) => driverId);
  const ignored = Map.groupBy(
    trips.filter(({ status }) => status === 'ignored'),
    ({ driverId }) => driverId,
  );
  const doorsAt = new Map<string, number>();
  const available: Driver<Place>[] = [];
  for (const member of drivers) {
    const { id, shift, vehicle } = member;
    const own = held.get(id) ?? [];
    const start = {
      id,
      place: whereIs(member, own, now),
      freeAt: own.length > 0 ? now : (shift?.startsAt ?? now),
      offAt: shift?.endsAt ?? now,
      capacity: (vehicle ?? USUAL_VEHICLE).capacity,
      restaurantIds: shift?.locationIds ?? [],
    };
    const followed = followItinerary(start, itineraryOf(own, readyAt), conditions);
    for (const [orderId, at] of followed.doorsAt) doorsAt.set(orderId, at);
    if (!shift) continue;
    const rests = (ignored.get(id) ?? []).map(({ changedAt }) => changedAt + REST_SECONDS);
    available.push({
      ...followed.driver,
      freeAt: Math.max(followed.driver.freeAt, shift.startsAt, ...rests),
    });
  }
  return { doorsAt, available };
}
