import type { Position } from '@doorstep/kernel';
import type { Db } from '../database.js';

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

/** The last one given for each order holds. */
export async function saveDestinations(db: Db, updates: readonly PlaceUpdate[]): Promise<void> {
  const latest = [...new Map(updates.map((each) => [each.deliveryOrderId, each])).values()];
  if (latest.length === 0) return;
  await db.$executeRaw`
    UPDATE assignments SET destination = place
    FROM json_to_recordset(${JSON.stringify(latest)}::json)
      AS heard ("deliveryOrderId" uuid, "tenantId" uuid, place jsonb)
    WHERE delivery_order_id = "deliveryOrderId" AND tenant_id = "tenantId"`;
}

/** Only ever moves forward in time, so a repeat changes nothing and needs no claim in the inbox. */
export async function saveDriverPositions(
  db: Db,
  updates: readonly (PlaceUpdate & { at: string })[],
): Promise<void> {
  await db.$executeRaw`
    UPDATE assignments SET last_seen = place, last_seen_at = at
    FROM (
      SELECT DISTINCT ON ("deliveryOrderId") * FROM json_to_recordset(${JSON.stringify(updates)}::json)
        AS heard ("deliveryOrderId" uuid, "tenantId" uuid, place jsonb, at timestamptz)
      ORDER BY "deliveryOrderId", at DESC) AS newest
    WHERE delivery_order_id = "deliveryOrderId" AND tenant_id = "tenantId"
      AND (last_seen_at IS NULL OR last_seen_at < at)`;
}
