import type { Position } from '@doorstep/kernel';
import type { Db } from '../database.js';
import type { Assignment } from './domain/assignment.js';

/** The delivery orders of an order id, newest first. */
export function loadAssignments(db: Db, tenantId: string, orderId: string): Promise<Assignment[]> {
  return db.assignment.findMany({
    where: { tenantId, orderId },
    omit: { destination: true, lastSeen: true },
    orderBy: { deliveryOrderId: 'desc' },
  });
}

export interface AssignmentUpdate {
  readonly tenantId: string;
  readonly deliveryOrderId: string;
  readonly orderId: string;
  readonly driverId: string | null;
  readonly open: boolean;
  readonly version: number;
}

/** Keeps the highest version of each, so that an event replayed late cannot undo a newer one. */
export async function saveAssignments(db: Db, updates: readonly AssignmentUpdate[]): Promise<void> {
  await db.$executeRaw`
    INSERT INTO assignments AS kept
      (delivery_order_id, tenant_id, order_id, driver_id, open, version, driver_ids)
    SELECT DISTINCT ON ("deliveryOrderId") *,
      array_remove(array_agg("driverId") OVER (PARTITION BY "deliveryOrderId"), NULL)
    FROM json_to_recordset(${JSON.stringify(updates)}::json) AS heard (
      "deliveryOrderId" uuid, "tenantId" uuid, "orderId" text, "driverId" text, open bool, version int)
    ORDER BY "deliveryOrderId", version DESC
    ON CONFLICT (delivery_order_id) DO UPDATE SET
      driver_ids = ARRAY(SELECT DISTINCT unnest(kept.driver_ids || excluded.driver_ids)),
      driver_id = CASE WHEN kept.version < excluded.version THEN excluded.driver_id ELSE kept.driver_id END,
      open = CASE WHEN kept.version < excluded.version THEN excluded.open ELSE kept.open END,
      version = greatest(kept.version, excluded.version)
    WHERE kept.tenant_id = excluded.tenant_id`;
}

export interface PlaceUpdate {
  readonly tenantId: string;
  readonly deliveryOrderId: string;
  readonly place: Position | null;
}

export interface DetailsUpdate extends PlaceUpdate {
  readonly customerId: string | null;
}

/** The last one given for each order holds. */
export async function saveDetails(db: Db, updates: readonly DetailsUpdate[]): Promise<void> {
  const latest = [...new Map(updates.map((each) => [each.deliveryOrderId, each])).values()];
  if (latest.length === 0) return;
  await db.$executeRaw`
    UPDATE assignments SET destination = place, customer_id = "customerId"
    FROM json_to_recordset(${JSON.stringify(latest)}::json)
      AS heard ("deliveryOrderId" uuid, "tenantId" uuid, place jsonb, "customerId" text)
    WHERE delivery_order_id = "deliveryOrderId" AND tenant_id = "tenantId"`;
}

export interface Sighting extends PlaceUpdate {
  readonly at: string | null;
  /** It replaces a position that turned out to be wrong, even a later one. */
  readonly corrects: boolean;
}

/** Repeats come in their order and end the same, so they need no claim in the inbox. */
export async function saveDriverPositions(db: Db, sightings: readonly Sighting[]): Promise<void> {
  const latest = new Map<string, Sighting>();
  for (const each of sightings) {
    const kept = latest.get(each.deliveryOrderId);
    if (!kept || each.corrects) latest.set(each.deliveryOrderId, each);
    else if (each.at && (!kept.at || Date.parse(kept.at) < Date.parse(each.at))) {
      latest.set(each.deliveryOrderId, { ...each, corrects: kept.corrects });
    }
  }
  await db.$executeRaw`
    UPDATE assignments SET last_seen = place, last_seen_at = at
    FROM json_to_recordset(${JSON.stringify([...latest.values()])}::json)
      AS heard ("deliveryOrderId" uuid, "tenantId" uuid, place jsonb, at timestamptz, corrects bool)
    WHERE delivery_order_id = "deliveryOrderId" AND tenant_id = "tenantId"
      AND (corrects OR coalesce(last_seen_at, '-infinity') < at)`;
}
