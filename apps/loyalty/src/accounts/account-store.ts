import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import type { Db } from '../database.js';
import { openHolds } from '../holds/hold-store.js';
import {
  epochMsOf,
  hasKeyIn,
  iso,
  jsonRowsOf,
  selectRows,
  type WriteContext,
  writeRows,
} from '../json-rows.js';
import { dueAt } from '../ledger/domain/expiry.js';
import type { Moment } from '../program/domain/period.js';
import { type Account, heldIn, isSuspended } from './domain/account.js';

export const storedLots = z.array(
  z.object({ expiresAt: z.number().nullable(), points: z.number(), lapsed: z.number() }),
);

const storedAccount = z.object({
  id: z.string(),
  customerId: z.string(),
  net: z.number(),
  lifetime: z.number(),
  held: z.number(),
  entries: z.number(),
  lots: storedLots,
  suspensions: z.array(z.object({ from: z.number(), to: z.number().nullable() })),
  earnsFrom: z.number(),
});

export type Which = { ids: readonly string[] } | { customerIds: readonly string[] };

export async function lockAccounts(db: RawSql, tenantId: string, which: Which): Promise<Account[]> {
  const [match, keys] =
    'ids' in which
      ? [hasKeyIn('id', 'uuid'), which.ids]
      : [hasKeyIn('customer_id', 'text'), which.customerIds];
  if (keys.length === 0) return [];
  const rows = await selectRows(
    db,
    storedAccount,
    `SELECT id, customer_id AS "customerId", net, lifetime, held, entries, lots, suspensions,
       ${epochMsOf('earns_from')} AS "earnsFrom"
     FROM accounts WHERE ${match} FOR NO KEY UPDATE`,
    tenantId,
    keys,
  );
  // A statement of its own, so that it sees what the lock's last holder wrote.
  const holding = rows.filter(({ held }) => held > 0).map(({ id }) => id);
  const open = await openHolds(db, tenantId, holding);
  return rows.map((row) => ({ ...row, holds: open.get(row.id) ?? [] }));
}

/** Locks accounts on which something has expired, passing over those that are in use. */
export function lockDue(
  db: Db,
  now: Moment,
  limit: number,
): Promise<{ id: string; tenantId: string }[]> {
  return db.$queryRaw`
    SELECT id::text, tenant_id::text AS "tenantId" FROM accounts WHERE due_at <= ${new Date(now)}
    ORDER BY due_at LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED`;
}

export function insertAccounts(
  db: RawSql,
  { tenantId, now }: WriteContext,
  accounts: readonly Account[],
): Promise<void> {
  return writeRows(
    db,
    `INSERT INTO accounts (id, tenant_id, customer_id, earns_from, enrolled_at)
     SELECT id, tenant_id, customer_id, earns_from, enrolled_at FROM ${jsonRowsOf('accounts')}`,
    accounts.map(({ id, customerId, earnsFrom }) => ({
      id,
      tenant_id: tenantId,
      customer_id: customerId,
      earns_from: iso(earnsFrom),
      enrolled_at: iso(now),
    })),
  );
}

export function updateAccounts(
  db: RawSql,
  { tenantId, now }: WriteContext,
  accounts: readonly Account[],
): Promise<void> {
  return writeRows(
    db,
    `UPDATE accounts SET net = sent.net, lifetime = sent.lifetime, held = sent.held,
       entries = sent.entries, lots = sent.lots, suspensions = sent.suspensions,
       suspended = sent.suspended, due_at = sent.due_at
     FROM ${jsonRowsOf('accounts')} WHERE accounts.id = sent.id AND accounts.tenant_id = sent.tenant_id`,
    accounts.map((account) => {
      const due = dueAt(account, now);
      return {
        id: account.id,
        tenant_id: tenantId,
        net: account.net,
        lifetime: account.lifetime,
        held: heldIn(account),
        entries: account.entries,
        lots: account.lots,
        suspensions: account.suspensions,
        suspended: isSuspended(account),
        due_at: due === null ? null : iso(due),
      };
    }),
  );
}
