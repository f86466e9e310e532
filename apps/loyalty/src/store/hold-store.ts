import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import type { Hold } from '../domain/account.js';
import type { Hold as HoldRow } from '../generated/client.js';
import { integer, moment, text, uuid, writer } from './columns.js';
import { momentIn, selectRows } from './json-rows.js';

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
       reason, order_ref AS "orderRef", ${momentIn('expires_at')} AS "expiresAt"
     FROM holds WHERE tenant_id = $1::uuid AND account_id = ANY ($2::uuid[]) AND status = 'held'
     ORDER BY id`,
    tenantId,
    accountIds,
  );
  return Map.groupBy(holds, ({ accountId }) => accountId);
}

export const saveHolds = writer<AccountHold>(
  {
    id: uuid(({ id }) => id),
    account_id: uuid(({ accountId }) => accountId),
    status: text(({ status }) => status),
    points: integer(({ points }) => points),
    captured: integer(({ capturedPoints }) => capturedPoints),
    reason: text(({ reason }) => reason),
    order_ref: text(({ orderRef }) => orderRef),
    expires_at: moment(({ expiresAt }) => expiresAt),
  },
  `INSERT INTO holds (id, tenant_id, account_id, status, points, captured_points, reason,
     order_ref, expires_at)
   SELECT id, tenant_id, account_id, status, points, captured, reason, order_ref, expires_at
   FROM sent
   ON CONFLICT (id) DO UPDATE
     SET status = excluded.status, captured_points = excluded.captured_points`,
);
