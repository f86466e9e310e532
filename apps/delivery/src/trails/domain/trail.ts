// The last position is the newest point, and the arrival the oldest one at the door. Neither
// depends on the order in which points come in.
import { accept, distanceMetres, HOUR_MS, MINUTE_MS } from '@doorstep/kernel';
import { driverArrived, locationRecorded } from '@doorstep/messages';
import {
  type CommandContext,
  type DeliveryOrder,
  type OrderDecision,
  orderReference,
  type Point,
  revise,
  type Step,
  unchanged,
  wrongStatus,
} from '../../orders/domain/delivery-order.js';
import { conflictFor } from '../../orders/domain/flags.js';

const ARRIVAL_RADIUS_METRES = 75;
/** As the crow flies: about 25 km/h on streets that are a quarter longer. */
const METRES_AN_HOUR = 20_000;
/** A point from further ahead is kept, but it would hold the position still until its time came. */
const MAX_CLOCK_LEAD_MS = 5 * MINUTE_MS;

type Place = Pick<Point, 'latitude' | 'longitude'>;

export function recordLocations(
  before: DeliveryOrder,
  points: readonly Point[],
  context: CommandContext,
): OrderDecision {
  const driverId = context.driverId ?? before.driverId;
  if (driverId === null) return wrongStatus(before, 'tracked');
  const isOvertaken = conflictFor(before, driverId) !== null;
  if (isOvertaken ? !context.queued : before.status === 'assigned')
    return wrongStatus(before, 'tracked');

  const sorted = points.toSorted(comparePoints);
  const last = sorted.at(-1);
  if (!last) return accept(unchanged(before));
  const horizon = context.now.getTime() + MAX_CLOCK_LEAD_MS;
  const usable = isOvertaken ? [] : sorted.filter((point) => point.recordedAt.getTime() <= horizon);
  const { order, facts } = arrive(advance(before, usable.at(-1)), usable, driverId);
  const newest = {
    latitude: last.latitude,
    longitude: last.longitude,
    recorded_at: last.recordedAt.toISOString(),
  };
  const payload = { ...orderReference(order), driver_id: driverId, count: sorted.length, newest };
  return accept({
    order,
    facts: [locationRecorded.of(payload, last.recordedAt), ...facts],
    points: sorted.map(({ latitude, longitude, recordedAt }) => ({
      latitude,
      longitude,
      recordedAt,
      driverId,
    })),
  });
}

export function lastPosition(order: DeliveryOrder): Point | null {
  const { lastLatitude: latitude, lastLongitude: longitude, lastSeenAt: recordedAt } = order;
  if (latitude === null || longitude === null || recordedAt === null) return null;
  return { latitude, longitude, recordedAt };
}

/** Null unless the order is in transit, and both it and its driver have coordinates. */
export function estimateArrival(order: DeliveryOrder): Date | null {
  const [from, to] = [lastPosition(order), destinationOf(order)];
  if (order.status !== 'in_transit' || !from || !to) return null;
  const travelMs = (distanceMetres(from, to) / METRES_AN_HOUR) * HOUR_MS;
  return order.arrivedAt ?? new Date(from.recordedAt.getTime() + Math.round(travelMs));
}

function advance(order: DeliveryOrder, newest: Point | undefined): DeliveryOrder {
  const last = lastPosition(order);
  if (!newest || (last && comparePoints(newest, last) <= 0)) return order;
  const { latitude, longitude, recordedAt } = newest;
  return { ...order, lastLatitude: latitude, lastLongitude: longitude, lastSeenAt: recordedAt };
}

/** An older point at the door corrects the time of arrival, and is no second arrival. */
function arrive(before: DeliveryOrder, sorted: readonly Point[], driverId: string): Step {
  const door = destinationOf(before);
  const at =
    door &&
    sorted.find((point) => distanceMetres(point, door) <= ARRIVAL_RADIUS_METRES)?.recordedAt;
  if (!at) return unchanged(before);
  if (before.arrivedAt)
    return unchanged(at < before.arrivedAt ? { ...before, arrivedAt: at } : before);
  const order = revise(before, { arrivedAt: at });
  return {
    order,
    facts: [driverArrived.of({ ...orderReference(order), driver_id: driverId }, at)],
  };
}

function destinationOf({ latitude, longitude }: DeliveryOrder): Place | null {
  return latitude === null || longitude === null ? null : { latitude, longitude };
}

function comparePoints(a: Point, b: Point): number {
  const byTime = a.recordedAt.getTime() - b.recordedAt.getTime();
  return byTime || a.latitude - b.latitude || a.longitude - b.longitude;
}
