// Where each driver is, when they reach the doors that they have, and when they are free for more.
import { type Conditions, type Driver, followItinerary, type HeldOrder } from '@doorstep/dispatch';
import type { Position } from '@doorstep/kernel';
import { USUAL_VEHICLE } from '../../drivers/domain/vehicle.js';
import type { FleetDriver, OpenOrder, Snapshot } from './snapshot.js';
import { isOutOfRange } from './travel.js';

/** Null for a place with no coordinates. */
export type Place = Position | null;

/** When an order may leave its restaurant. */
type ReadyAt = (order: OpenOrder) => number;

/** An older position says less than the restaurant does. */
const FIX_LASTS_SECONDS = 30 * 60;
/** A driver who ignored a trip is probably not at their phone. */
const REST_SECONDS = 5 * 60;
/** An order that a person assigned for later than this leaves its driver time for a trip. */
const ROOM_SECONDS = 60 * 60;
/** For the way to the restaurant, whose start is no longer known. */
const APPROACH_SECONDS = 5 * 60;

function itineraryOf(orders: readonly OpenOrder[], readyAt: ReadyAt): HeldOrder<Place>[] {
  const batchOf = ({ batchId, locationId }: OpenOrder): string => `${batchId} ${locationId}`;
  const underWay = new Set(
    orders.filter(({ status, batchId }) => status === 'in_transit' && batchId).map(batchOf),
  );
  const isOnBoard = (order: OpenOrder): boolean =>
    order.status === 'in_transit' || underWay.has(batchOf(order));
  return orders
    .toSorted((a, b) => Number(isOnBoard(b)) - Number(isOnBoard(a)))
    .map((order) => {
      const [{ id, to, from: place }, key] = [order, batchOf(order)];
      return {
        id,
        to,
        pickup: place && !isOnBoard(order) ? { key, place, readyAt: readyAt(order) } : null,
      };
    });
}

function whereIs({ shift }: FleetDriver, orders: readonly OpenOrder[], now: number): Place {
  const atDoor = orders.find(
    ({ status, arrivedAt }) => status === 'in_transit' && arrivedAt !== null,
  );
  const assumed = atDoor?.to ?? orders[0]?.from ?? shift?.base ?? null;
  // A lone wrong fix has no others to outvote it.
  const sightings = [shift?.seen, ...orders.map(({ seen }) => seen)]
    .flatMap((seen) => seen ?? [])
    .filter((seen) => !isOutOfRange(seen, assumed ?? orders[0]?.to ?? null));
  const [newest] = sightings.sort((a, b) => b.at - a.at);
  return newest && now - newest.at <= FIX_LASTS_SECONDS ? newest : assumed;
}

/**
 * By how much the orders in hand should be over. A driver who is stuck, or forgot to close one,
 * always looks nearly free, so this is added: otherwise the next order would wait for them for ever.
 */
function overdueBy(
  driver: Driver<Place>,
  orders: readonly OpenOrder[],
  conditions: Conditions<Place>,
  readyAt: ReadyAt,
): number {
  const [first] = orders;
  if (!first) return 0;
  const since =
    orders.reduce((latest, order) => Math.max(latest, order.assignedAt ?? 0), 0) + APPROACH_SECONDS;
  const asAssigned = itineraryOf(
    orders.map((order) => ({ ...order, status: 'assigned' })),
    readyAt,
  );
  const start = { ...driver, place: first.from, freeAt: since };
  return Math.max(
    0,
    conditions.now -
      followItinerary(start, asAssigned, { ...conditions, now: since }).driver.freeAt,
  );
}

export function followFleet(
  { orders, drivers, trips, now }: Snapshot,
  conditions: Conditions<Place>,
  readyAt: ReadyAt,
): { doorsAt: Map<string, number>; available: Driver<Place>[] } {
  const held = Map.groupBy(orders, ({ driverId }) => driverId);
  const ignored = Map.groupBy(
    trips.filter(({ status }) => status === 'ignored'),
    ({ driverId }) => driverId,
  );
  const isForLater = (order: OpenOrder): boolean =>
    order.status === 'assigned' && readyAt(order) > now + ROOM_SECONDS;
  const doorsAt = new Map<string, number>();
  const available: Driver<Place>[] = [];
  for (const member of drivers) {
    const { id, shift, vehicle } = member;
    const own = held.get(id) ?? [];
    const inHand = own.filter((order) => !isForLater(order));
    const start = {
      id,
      place: whereIs(member, inHand, now),
      freeAt: now,
      offAt: shift?.endsAt ?? now,
      capacity: (vehicle ?? USUAL_VEHICLE).capacity,
      restaurantIds: shift?.locationIds ?? [],
    };
    const present = followItinerary(start, itineraryOf(inHand, readyAt), conditions);
    const later = own
      .filter(isForLater)
      .map((order) => followItinerary(present.driver, itineraryOf([order], readyAt), conditions));
    for (const [orderId, at] of [present, ...later].flatMap((each) => [...each.doorsAt]))
      doorsAt.set(orderId, at);
    if (!shift) continue;

    const doneAt = present.driver.freeAt + overdueBy(start, inHand, conditions, readyAt);
    const rests = (ignored.get(id) ?? []).map(({ changedAt }) => changedAt + REST_SECONDS);
    available.push({ ...present.driver, freeAt: Math.max(doneAt, shift.startsAt, ...rests) });
  }
  return { doorsAt, available };
}
