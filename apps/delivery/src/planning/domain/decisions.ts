// From a snapshot to what should change. This is where Delivery's orders and shifts meet the planner.
import {
  type Conditions,
  independentGroups,
  planTrips,
  type WaitingOrder,
} from '@doorstep/dispatch';
import { USUAL_VEHICLE } from '../../drivers/domain/vehicle.js';
import { followFleet, type Place } from './fleet.js';
import { changeOf, type ForecastChange, forecastOf } from './forecasts.js';
import type { OpenOrder, Policy, RefusedTrip, Snapshot } from './snapshot.js';
import { isOutOfRange, type Roads, secondsBetween } from './travel.js';

/** How far ahead of the latest start a trip is put forward: someone has to see it and set off. */
const LEAD_SECONDS = { manual: 0, suggest: 5 * 60, automatic: 60 };
/** An order that is due later than this is left alone, since those hours' shifts are not loaded. */
export const LOOK_AHEAD_SECONDS = 2 * 3600;
/** After this, a driver who ignored a trip may be offered its orders again. A refusal stands. */
const IGNORED_FOR_SECONDS = 10 * 60;
/** A scheduled order aims at this much before its time. */
const EARLY_SECONDS = 5 * 60;

export interface Proposal {
  readonly driverId: string;
  readonly locationId: string;
  readonly orders: readonly { readonly id: string; readonly version: number }[];
  /** What its driver was known to hold, for later. */
  readonly heldOrderIds: readonly string[];
  readonly reason: string;
}

export interface Decisions {
  readonly policy: Policy;
  readonly proposals: readonly Proposal[];
  /** Those that differ from what is stored. */
  readonly forecasts: readonly ForecastChange[];
}

/** Why the planner must leave a waiting order to a person, if it must. */
function obstacleOf(order: OpenOrder): string | null {
  if (order.isErrand) return 'It depends on a pickup elsewhere, so a person must assign it.';
  if (order.locationId === null) return 'It names no restaurant, so a person must assign it.';
  if (!order.from) return 'Its restaurant has no coordinates, so a person must assign it.';
  if (isOutOfRange(order.from, order.to))
    return 'Its coordinates are over 300 km away. Check them.';
  return order.hasStreet || order.to ? null : 'It has no address yet.';
}

function refusalsIn(trips: readonly RefusedTrip[], now: number): Map<string, string[]> {
  const refusals = new Map<string, string[]>();
  for (const { status, changedAt, orderIds, driverId } of trips) {
    if (status === 'ignored' && now - changedAt > IGNORED_FOR_SECONDS) continue;
    for (const id of orderIds) refusals.set(id, [...(refusals.get(id) ?? []), driverId]);
  }
  return refusals;
}

function conditionsOf({ now, policy, drivers }: Snapshot, roads?: Roads): Conditions<Place> {
  const vehicles = new Map(drivers.map(({ id, vehicle }) => [id, vehicle]));
  return {
    now,
    pickupSeconds: policy.pickup_minutes * 60,
    dropoffSeconds: policy.dropoff_minutes * 60,
    travel: (from, to, { id }) =>
      secondsBetween(from, to, vehicles.get(id) ?? USUAL_VEHICLE, roads),
  };
}

export function decide(snapshot: Snapshot, roads?: Roads): Decisions {
  const { now, orders, policy } = snapshot;
  const conditions = conditionsOf(snapshot, roads);
  const wayOf = ({ from, to }: OpenOrder): number =>
    (conditions.pickupSeconds + conditions.dropoffSeconds) / 2 +
    secondsBetween(from, to, USUAL_VEHICLE, roads);
  const readyAt = (order: OpenOrder): number =>
    Math.max(
      order.readyAt ?? order.createdAt,
      (order.requestedAt ?? 0) - wayOf(order) - EARLY_SECONDS,
    );
  const { doorsAt, available } = followFleet(snapshot, conditions, readyAt);

  const notes = new Map<string, string>();
  const refusals = refusalsIn(snapshot.trips, now);
  const waiting: WaitingOrder<Place>[] = [];
  for (const order of orders.filter(({ status }) => status === 'pending')) {
    const { id, from, to, promisedAt, locationId } = order;
    const isScheduled = readyAt(order) > now + LOOK_AHEAD_SECONDS;
    const obstacle = isScheduled
      ? 'It is scheduled, and waits until it is due.'
      : obstacleOf(order);
    if (obstacle !== null) notes.set(id, obstacle);
    else {
      const limits = { travelsAlone: to === null, declinedBy: refusals.get(id) };
      waiting.push({
        id,
        restaurantId: locationId ?? '',
        from,
        to,
        readyAt: readyAt(order),
        promisedAt,
        ...limits,
      });
    }
  }

  const situation = {
    ...conditions,
    nextPlanSeconds: LEAD_SECONDS[policy.mode],
    orders: waiting,
    drivers: available,
  };
  const plans = independentGroups(situation).map(planTrips);
  const trips = plans.flatMap((plan) => plan.trips);
  for (const { order, reason } of plans.flatMap((plan) => plan.leftOut))
    notes.set(order.id, reason);
  for (const trip of trips) {
    for (const [at, { id }] of trip.orders.entries()) {
      notes.set(id, trip.reason);
      doorsAt.set(id, trip.doorsAt[at] ?? trip.endsAt);
    }
  }

  const forecasts = orders.flatMap((order) => {
    const [eta = null, note = null] = [doorsAt.get(order.id), notes.get(order.id)];
    const soonest = Math.max(now, readyAt(order)) + wayOf(order);
    return (
      changeOf(
        order,
        forecastOf(order, { eta, note, soonest, readyAt: readyAt(order) }, snapshot),
      ) ?? []
    );
  });
  const versions = new Map(orders.map(({ id, version }) => [id, version]));
  const held = Map.groupBy(orders, ({ driverId }) => driverId);
  const due = policy.mode === 'manual' ? [] : trips.filter(({ isDue }) => isDue);
  const proposals = due.map(({ driver, orders: carried, reason }) => ({
    driverId: driver.id,
    locationId: carried[0].restaurantId,
    orders: carried.map(({ id }) => ({ id, version: versions.get(id) ?? 0 })),
    heldOrderIds: (held.get(driver.id) ?? []).map(({ id }) => id),
    reason,
  }));
  return { policy, forecasts, proposals };
}
