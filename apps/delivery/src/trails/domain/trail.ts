// The last position is the newest point that can be true, and the arrival the oldest such one at the
// door. Neither depends on the order in which points come in.
import { accept, distanceMetres, HOUR_MS, type Position } from '@doorstep/kernel';
import { driverArrived, locationRecorded } from '@doorstep/messages';
import {
  type CommandContext,
  type DeliveryOrder,
  type OrderDecision,
  orderReference,
  type Point,
  revise,
  type Step,
  type TrailPoint,
  unchanged,
  wrongStatus,
} from '../../orders/domain/delivery-order.js';
import { conflictFor } from '../../orders/domain/flags.js';
import {
  canReach,
  compareFixes,
  type Doubt,
  doubtAboutFix,
  type Expectation,
  judgeFixes,
  OUT_OF_RANGE_METRES,
} from './fixes.js';

const ARRIVAL_RADIUS_METRES = 75;
/** As the crow flies: about 25 km/h on streets that are a quarter longer. */
const METRES_AN_HOUR = 20_000;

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

  const sorted = points
    .toSorted(compareFixes)
    .map((point) => ({ ...point, driverId, receivedAt: context.now }));
  const last = sorted.at(-1);
  if (!last) return accept(unchanged(before));
  const {
    order,
    facts,
    corrects = false,
  } = isOvertaken
    ? { order: { ...before, hasJumps: before.hasJumps || null }, facts: [] }
    : (extend(before, sorted) ?? retrace(before, sorted, context.trail()));
  const position = lastPosition(order);
  const payload = {
    ...orderReference(order),
    driver_id: driverId,
    count: sorted.length,
    newest: viewPoint(last),
    position: position && viewPoint(position),
    ...(corrects && { corrects }),
  };
  return accept({
    order,
    facts: [locationRecorded.of(payload, last.recordedAt), ...facts],
    points: sorted,
  });
}

type Progress = Step & { corrects?: boolean };

/** The usual batch carries on from the last position, and can be judged without the trail. */
function extend(before: DeliveryOrder, sorted: readonly TrailPoint[]): Progress | null {
  const expected = expectationOf(before);
  const usable = sorted.filter((point) => doubtAboutFix(point, expected) === null);
  if (usable.length === 0) return unchanged(before);
  const last = lastPosition(before);
  const carriesOn = usable.every((point, at) => {
    const previous = usable[at - 1] ?? last;
    return !previous || (compareFixes(previous, point) <= 0 && canReach(previous, point));
  });
  if (before.hasJumps !== false || !carriesOn) return null;
  const order = movedTo(before, usable.at(-1));
  return before.arrivedAt ? unchanged(order) : arrive(order, usable);
}

/** Judges the whole trail again, since new points can show that earlier ones were wrong. */
function retrace(
  before: DeliveryOrder,
  batch: readonly TrailPoint[],
  trail: readonly TrailPoint[],
): Progress {
  const trustedIn = (points: readonly JudgedPoint[]): JudgedPoint[] =>
    points.filter(({ doubt, driverId }) => doubt === null && driverId === before.driverId);
  const judged = judgeTrail(before, [...batch, ...trail]);
  const trusted = trustedIn(judged);
  const hasJumps = judged.some(({ doubt }) => doubt === 'impossible_jump');
  const order = { ...movedTo(before, trusted.at(-1)), hasJumps };
  const [was, is] = [lastPosition(before), lastPosition(order)];
  const corrects = was !== null && is !== null && compareFixes(is, was) < 0;
  // Moving or reassigning an order resets its arrival, and points from before that stay out of it.
  const seen = new Set(before.arrivedAt ? [] : trustedIn(judgeTrail(before, trail)).map(keyOf));
  const news = trusted.filter((point) => !seen.has(keyOf(point)));
  return { ...arrive(order, news), corrects };
}

export type JudgedPoint = TrailPoint & { doubt: Doubt | null };

export function keyOf({ driverId, recordedAt, latitude, longitude }: TrailPoint): string {
  return `${driverId} ${recordedAt.getTime()} ${latitude} ${longitude}`;
}

/** Each driver's points are judged apart. Of a point that is given twice, the later entry counts. */
export function judgeTrail(order: DeliveryOrder, points: readonly TrailPoint[]): JudgedPoint[] {
  const distinct = new Map(points.map((point) => [keyOf(point), point])).values();
  const byDriver = Map.groupBy(distinct, ({ driverId }) => driverId).values();
  return [...byDriver].flatMap((own) => judgeFixes(own, expectationOf(order)));
}

export function viewPoint({
  latitude,
  longitude,
  recordedAt,
}: Point): Position & { recorded_at: string } {
  return { latitude, longitude, recorded_at: recordedAt.toISOString() };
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
  const metres = distanceMetres(from, to);
  // One of the two is wrong, and nothing says which.
  if (metres > OUT_OF_RANGE_METRES) return null;
  const travelMs = (metres / METRES_AN_HOUR) * HOUR_MS;
  return order.arrivedAt ?? new Date(from.recordedAt.getTime() + Math.round(travelMs));
}

function movedTo(order: DeliveryOrder, newest: Point | undefined): DeliveryOrder {
  if (!newest) return order;
  const { latitude, longitude, recordedAt } = newest;
  return { ...order, lastLatitude: latitude, lastLongitude: longitude, lastSeenAt: recordedAt };
}

/** A time of arrival that is corrected or taken back is no second arrival. */
function arrive(before: DeliveryOrder, sorted: readonly TrailPoint[]): Step {
  const door = destinationOf(before);
  const first =
    door && sorted.find((point) => distanceMetres(point, door) <= ARRIVAL_RADIUS_METRES);
  if (!first || before.arrivedAt)
    return unchanged({ ...before, arrivedAt: first?.recordedAt ?? null });
  const order = revise(before, { arrivedAt: first.recordedAt });
  const payload = { ...orderReference(order), driver_id: first.driverId };
  return { order, facts: [driverArrived.of(payload, first.recordedAt)] };
}

function destinationOf({ latitude, longitude }: DeliveryOrder): Position | null {
  return latitude === null || longitude === null ? null : { latitude, longitude };
}

function expectationOf(order: DeliveryOrder): Expectation {
  return { since: order.createdAt, near: destinationOf(order) };
}
