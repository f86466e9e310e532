// PostgreSQL writes each snapshot as JSON and the worker parses it, so the event loop only passes a
// string along. One statement sees one moment.
import type pg from 'pg';
import { LOOK_AHEAD_SECONDS } from './domain/decisions.js';
import { DEFAULT_POLICY } from './domain/snapshot.js';

const OPEN = `status IN ('pending', 'assigned', 'in_transit') AND NOT in_checkout`;
/** The partial index `delivery_orders_timed` has the same condition. */
const TIMED = `(promised_at IS NOT NULL OR restaurant -> 'address' ->> 'latitude' IS NOT NULL OR alerts <> '{}')`;

const seconds = (time: string): string => `date_part('epoch', ${time})`;
const place = (latitude: string, longitude: string, more = ''): string =>
  `CASE WHEN ${latitude} IS NOT NULL AND (${latitude}, ${longitude}) <> (0, 0)
     THEN json_build_object('latitude', ${latitude}, 'longitude', ${longitude}${more}) END`;
const ofRestaurant = (part: string): string => `(restaurant -> 'address' ->> '${part}')::float8`;

/** A tenant that has given no restaurant's place, no promise and no policy is never among them. */
const TENANTS = `
  SELECT tenant_id FROM delivery_orders WHERE ${OPEN} AND ${TIMED}
  UNION SELECT tenant_id FROM dispatch_trips WHERE status = 'suggested'
  UNION SELECT tenant_id FROM dispatch_policies AS own WHERE policy ->> 'mode' <> 'manual'
    AND EXISTS (SELECT FROM delivery_orders WHERE tenant_id = own.tenant_id AND status = 'pending')`;

const SNAPSHOT = `
  WITH policy AS (
    SELECT coalesce((SELECT policy FROM dispatch_policies WHERE tenant_id = $1), $3::jsonb) AS policy
  ), shift AS (
    SELECT DISTINCT ON (driver_id) *, coalesce(ends_at, starts_at + interval '24 hours') AS off_at
    FROM shifts WHERE tenant_id = $1 AND NOT closed
      AND starts_at <= $2::timestamptz + make_interval(secs => ${LOOK_AHEAD_SECONDS})
      AND coalesce(ends_at, starts_at + interval '24 hours') > $2
    ORDER BY driver_id, starts_at
  ), member AS (
    SELECT driver_id FROM shift
    UNION SELECT driver_id FROM delivery_orders WHERE tenant_id = $1 AND ${OPEN} AND ${TIMED}
  ), open_order AS (
    SELECT own.id, version, status, driver_id AS "driverId", location_id AS "locationId",
      coalesce(run_id, trip_id) AS "batchId", street IS NOT NULL AS "hasStreet",
      kind = 'pickup' OR pickup_id IS NOT NULL AS "isErrand",
      ${place(ofRestaurant('latitude'), ofRestaurant('longitude'))} AS from,
      ${place('latitude', 'longitude')} AS to,
      ${place('last_latitude', 'last_longitude', `, 'at', ${seconds('last_seen_at')}`)} AS seen,
      ${seconds('created_at')} AS "createdAt", ${seconds('ready_at')} AS "readyAt",
      ${seconds('requested_at')} AS "requestedAt", ${seconds('promised_at')} AS "promisedAt",
      ${seconds('arrived_at')} AS "arrivedAt", ${seconds('expected_at')} AS eta,
      ${seconds('assigned_at')} AS "assignedAt",
      dispatch_note AS note, alerts, raised_alerts AS raised
    FROM delivery_orders AS own LEFT JOIN run_stops ON delivery_order_id = own.id
    WHERE own.tenant_id = $1 AND ${OPEN} AND (${TIMED} OR driver_id IN (SELECT driver_id FROM member)
      OR status = 'pending' AND (SELECT policy ->> 'mode' FROM policy) <> 'manual')
    -- A run keeps its own order, and takes its place by when it was assigned.
    ORDER BY CASE WHEN run_id IS NULL THEN assigned_at ELSE min(assigned_at) OVER (PARTITION BY run_id) END,
      run_id, position, own.id
  ), driver AS (
    SELECT drivers.id, vehicle, CASE WHEN shift.id IS NOT NULL AND removed_at IS NULL THEN json_build_object(
      'locationIds', location_ids, 'startsAt', ${seconds('starts_at')}, 'endsAt', ${seconds('off_at')},
      'base', ${place('base.latitude', 'base.longitude')},
      'seen', ${place('shift.latitude', 'shift.longitude', `, 'at', ${seconds('seen_at')}`)}) END AS shift
    FROM drivers LEFT JOIN shift ON driver_id = drivers.id
      LEFT JOIN restaurants AS base ON base.tenant_id = $1 AND base.id = location_ids[1]
    WHERE drivers.tenant_id = $1 AND drivers.id IN (SELECT driver_id FROM member) ORDER BY drivers.id
  ), trip AS (
    SELECT status, driver_id AS "driverId", order_ids AS "orderIds", ${seconds('changed_at')} AS "changedAt"
    FROM dispatch_trips WHERE tenant_id = $1 AND status IN ('dismissed', 'declined', 'ignored')
      AND changed_at > $2::timestamptz - interval '6 hours'
  )
  SELECT json_build_object(
    'now', ${seconds('$2::timestamptz')}, 'policy', policy,
    'orders', ARRAY(SELECT to_json(open_order) FROM open_order),
    'drivers', ARRAY(SELECT to_json(driver) FROM driver),
    'trips', ARRAY(SELECT to_json(trip) FROM trip))::text AS json
  FROM policy`;

export async function tenantsToPlan(pool: pg.Pool): Promise<string[]> {
  const { rows } = await pool.query<{ tenant_id: string }>({
    name: 'tenants-to-plan',
    text: TENANTS,
  });
  return rows.map((row) => row.tenant_id);
}

/** A `Snapshot`, as JSON. */
export async function takeSnapshot(pool: pg.Pool, tenantId: string, now: Date): Promise<string> {
  const { rows } = await pool.query<{ json: string }>(SNAPSHOT, [tenantId, now, DEFAULT_POLICY]);
  return rows[0]?.json ?? '';
}
