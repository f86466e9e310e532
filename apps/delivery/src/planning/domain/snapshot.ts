// One tenant's open work at one moment. Times are Unix seconds.
import type { Position } from '@doorstep/kernel';
import type { DISPATCH_MODES } from '@doorstep/messages';
import type { Vehicle } from '../../drivers/domain/vehicle.js';

/** Stored and shown as it is. */
export type Policy = Readonly<{
  mode: (typeof DISPATCH_MODES)[number];
  answer_seconds: number;
  pickup_minutes: number;
  dropoff_minutes: number;
}>;

export const DEFAULT_POLICY: Policy = {
  mode: 'manual',
  answer_seconds: 120,
  pickup_minutes: 4,
  dropoff_minutes: 4,
};

export const ALERTS = ['at_risk', 'late', 'needs_driver'] as const;
export type Alert = (typeof ALERTS)[number];

export interface Sighting extends Position {
  readonly at: number;
}

/** What the planner last said of an order. */
export interface Forecast {
  readonly eta: number | null;
  readonly note: string | null;
  readonly alerts: readonly Alert[];
}

export interface OpenOrder extends Forecast {
  readonly id: string;
  readonly version: number;
  readonly status: 'pending' | 'assigned' | 'in_transit';
  readonly driverId: string | null;
  /** Its run, or else its trip. */
  readonly batchId: string | null;
  readonly locationId: string | null;
  readonly from: Position | null;
  readonly to: Position | null;
  readonly hasStreet: boolean;
  /** It is a pickup, or a drop-off that depends on one. */
  readonly isErrand: boolean;
  readonly createdAt: number;
  readonly assignedAt: number | null;
  readonly readyAt: number | null;
  readonly requestedAt: number | null;
  readonly promisedAt: number | null;
  readonly arrivedAt: number | null;
  readonly seen: Sighting | null;
  /** The alerts that have had their event. */
  readonly raised: readonly Alert[];
}

export interface FleetDriver {
  readonly id: string;
  readonly vehicle: Vehicle | null;
  /** The one that is on, or else the next. */
  readonly shift: {
    readonly locationIds: readonly string[];
    readonly startsAt: number;
    readonly endsAt: number;
    /** Its first restaurant, which is where a driver who has not been seen is taken to be. */
    readonly base: Position | null;
    readonly seen: Sighting | null;
  } | null;
}

/** One that a dispatcher or its driver turned down. */
export interface RefusedTrip {
  readonly status: 'dismissed' | 'declined' | 'ignored';
  readonly driverId: string;
  readonly orderIds: readonly string[];
  readonly changedAt: number;
}

export interface Snapshot {
  readonly now: number;
  readonly policy: Policy;
  /** Each driver's are in the order in which they will be delivered. */
  readonly orders: readonly OpenOrder[];
  readonly drivers: readonly FleetDriver[];
  readonly trips: readonly RefusedTrip[];
}
