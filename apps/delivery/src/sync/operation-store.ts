import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { DRIVER_COMMANDS } from '../orders/commands.js';
import { AWAITS_PROOF, type Operation, type Queued } from './domain/queue.js';

export const QUEUEABLE = new Map(Object.entries(DRIVER_COMMANDS));

/** What may yet be applied to an order. The order's lock guards these rows. */
export async function loadWaiting(
  { db, origin: { tenantId } }: Change<Db>,
  deliveryOrderId: string,
): Promise<Queued[]> {
  const rows = await db.operation.findMany({
    where: { tenantId, deliveryOrderId, OR: [{ outcome: 'deferred' }, { code: AWAITS_PROOF }] },
  });
  return rows.map((operation) => {
    const command = QUEUEABLE.get(operation.type)?.parse(JSON.parse(operation.data ?? '{}'));
    if (!command) throw new Error(`A stored operation has the unknown type ${operation.type}`);
    return { operation, command };
  });
}

export async function saveOperations(
  { db, origin: { tenantId } }: Change<Db>,
  operations: readonly Operation[],
): Promise<void> {
  const rows = operations
    .filter(({ outcome, flagged }) => flagged || outcome !== 'refused')
    .map((each) => (each.outcome === 'applied' && !each.flagged ? { ...each, data: null } : each));
  if (rows.length === 0) return;
  await db.$executeRaw`
    INSERT INTO operations (tenant_id, driver_id, id, delivery_order_id, type, data,
      outcome, code, flagged, occurred_at, received_at)
    SELECT ${tenantId}::uuid, * FROM json_to_recordset(${JSON.stringify(rows)}::json) AS judged (
      "driverId" text, id text, "deliveryOrderId" uuid, type text, data text, outcome operation_outcome,
      code text, flagged bool, "occurredAt" timestamptz, "receivedAt" timestamptz)
    ON CONFLICT (tenant_id, driver_id, id) DO UPDATE
    SET data = excluded.data, outcome = excluded.outcome, code = excluded.code, flagged = excluded.flagged`;
}
