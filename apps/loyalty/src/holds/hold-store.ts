import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import type { Hold as HoldRow } from '../generated/client.js';
import {
  epochMsOf,
  iso,
  jsonRowsOf,
  selectRows,
  type WriteContext,
  writeRows,
} from '../json-rows.js';
import type { Hold } from './domain/hold.js';

export type AccountHold = Hold & { readonly accountId: string };

export const holdStatus = z.enum(['held', 'captured', 'released', 'expired']);

const storedHold = z.object({
  id: z.string(),
  accountId: z.string(),
  status: holdStatus,
  points: z.number(),
  capturedPoints: z.number(),
  reason: z.string().nullable(),
  orderRef: z.string().nullable(),
  expiresAt: z.number(),
});

export function holdOf(row: HoldRow): Hold {
  return storedHold.parse({ ...row, expiresAt: row.expiresAt.getTime() });
}

/** The open holds of each account, oldest first. */
export async function openHolds(
  db: RawSql,
  tenantId: string,
  accountIds: readonly string[],
): Promise<Map<string, Hold[]>> {
  if (accountIds.length === 0) return new Map();
  const holds = await selectRows(
    db,
    storedHold,
    `SELECT id, account_id AS "accountId", status, points, captured_points AS "capturedPoints",
       reason, order_ref AS "orderRef", ${epochMsOf('expires_at')} AS "expiresAt"
     FROM holds WHERE tenant_id = $1::uuid AND account_id = ANY ($2::uuid[]) AND status = 'held'
     ORDER BY id`,
    tenantId,
    accountIds,
  );
  return Map.groupBy(holds, ({ accountId }) => accountId);
}

export function saveHolds(
  db: RawSql,
  { tenantId }: WriteContext,
  holds: readonly AccountHold[],
): Promise<void> {
  return writeRows(
    db,
    `INSERT INTO holds SELECT * FROM ${jsonRowsOf('holds')}
     ON CONFLICT (id) DO UPDATE SET status = excluded.status, captured_points = excluded.captured_points`,
    holds.map((hold) => ({
      id: hold.id,
      tenant_id: tenantId,
      account_id: hold.accountId,
      status: hold.status,
      points: hold.points,
      captured_points: hold.capturedPoints,
      reason: hold.reason,
      order_ref: hold.orderRef,
      expires_at: iso(hold.expiresAt),
    })),
  );
}
