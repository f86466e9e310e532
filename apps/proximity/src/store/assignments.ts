import type { Db } from './database.js';

export interface Assignment {
  readonly tenantId: string;
  readonly deliveryOrderId: string;
  readonly orderId: string;
  readonly driverId: string | null;
  readonly open: boolean;
  readonly version: number;
}

/** Keeps the highest version of each, so that an event replayed late cannot undo a newer one. */
export async function saveAssignments(db: Db, assignments: readonly Assignment[]): Promise<void> {
  await db.$executeRaw`
    INSERT INTO assignments (delivery_order_id, tenant_id, order_id, driver_id, open, version)
    SELECT DISTINCT ON ("deliveryOrderId") *
    FROM json_to_recordset(${JSON.stringify(assignments)}::json) AS heard (
      "deliveryOrderId" uuid, "tenantId" uuid, "orderId" text, "driverId" text, open bool, version int)
    ORDER BY "deliveryOrderId", version DESC
    ON CONFLICT (delivery_order_id) DO UPDATE
    SET driver_id = excluded.driver_id, open = excluded.open, version = excluded.version
    WHERE assignments.version < excluded.version AND assignments.tenant_id = excluded.tenant_id`;
}
