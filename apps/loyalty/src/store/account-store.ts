import { z } from 'zod';
import { type Account, type Entry, heldIn, type Hold, isSuspended } from '../domain/account.js';
import { dueAt } from '../domain/expiry.js';
import type { Moment } from '../domain/period.js';
import type { Hold as HoldRow } from '../generated/client.js';
import type { Db } from './database.js';
import { iso, selectRows, writeRows } from './json-rows.js';

export const holdStatus = z.enum(['held', 'captured', 'released', 'expired']);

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

/** An entry, with the account as it left it. */
export interface Posting {
  readonly id: string;
  readonly account: Account;
  readonly entry: Entry;
}

export type Which = { ids: readonly string[] } | { customerIds: readonly string[] };

export function holdOf(row: HoldRow): Hold {
  const { id, points, capturedPoints, reason, orderRef } = row;
  const [status, expiresAt] = [holdStatus.parse(row.status), row.expiresAt.getTime()];
  return { id, status, points, capturedPoints, reason, orderRef, expiresAt };
}

export async function lockAccounts(db: Db, tenantId: string, which: Which): Promise<Account[]> {
  const [match, keys] =
    'ids' in which ? ['id = key::uuid', which.ids] : ['customer_id = key', which.customerIds];
  if (keys.length === 0) return [];
  const rows = await selectRows(
    db,
    storedAccount,
    `SELECT account.* FROM json_array_elements_text($2::json) AS key, LATERAL (
       SELECT id, customer_id AS "customerId", net, lifetime, held, entries, lots, suspensions,
         (extract(epoch FROM earns_from) * 1000)::bigint AS "earnsFrom"
       FROM accounts WHERE tenant_id = $1::uuid AND ${match} FOR NO KEY UPDATE
     ) AS account`,
    tenantId,
    JSON.stringify([...new Set(keys)]),
  );
  // A statement of its own, so that it sees what the lock's last holder wrote.
  const holding = rows.filter(({ held }) => held > 0).map(({ id }) => id);
  const open = await openHolds(db, tenantId, holding);
  return rows.map((row) => ({ ...row, holds: open.get(row.id)?.map(holdOf) ?? [] }));
}

async function openHolds(db: Db, tenantId: string, ids: string[]): Promise<Map<string, HoldRow[]>> {
  if (ids.length === 0) return new Map();
  const where = { tenantId, accountId: { in: ids }, status: 'held' };
  const rows = await db.hold.findMany({ where, orderBy: { id: 'asc' } });
  return Map.groupBy(rows, (row) => row.accountId);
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
  db: Db,
  tenantId: string,
  accounts: readonly Account[],
  now: Moment,
): Promise<void> {
  return writeRows(
    db,
    accounts.map(({ id, customerId, earnsFrom }) => ({ id, customerId, from: iso(earnsFrom) })),
    `INSERT INTO accounts (id, tenant_id, customer_id, earns_from, enrolled_at)
     SELECT id, $2::uuid, "customerId", "from", $3::timestamptz
     FROM json_to_recordset($1::json) AS sent (id uuid, "customerId" text, "from" timestamptz)`,
    tenantId,
    iso(now),
  );
}

export function updateAccounts(
  db: Db,
  tenantId: string,
  accounts: readonly Account[],
  now: Moment,
): Promise<void> {
  const rows = accounts.map((account) => {
    const { id, net, lifetime, entries, lots, suspensions } = account;
    const [held, suspended, due] = [heldIn(account), isSuspended(account), dueAt(account, now)];
    return { id, net, lifetime, held, entries, lots, suspensions, suspended, due };
  });
  return writeRows(
    db,
    rows,
    `UPDATE accounts SET net = sent.net, lifetime = sent.lifetime, held = sent.held,
       entries = sent.entries, lots = sent.lots, suspensions = sent.suspensions,
       suspended = sent.suspended, due_at = to_timestamp(sent.due / 1000)
     FROM jsonb_to_recordset($1::jsonb) AS sent (id uuid, net bigint, lifetime bigint, held bigint,
       entries int, lots jsonb, suspensions jsonb, suspended boolean, due float8)
     WHERE accounts.id = sent.id AND tenant_id = $2::uuid`,
    tenantId,
  );
}

export async function appendToLedger(
  db: Db,
  tenantId: string,
  postings: readonly Posting[],
  now: Moment,
): Promise<void> {
  await writeRows(
    db,
    postings.map(({ id, account, entry: { cause, points, lifetimeChange } }) => ({
      id,
      account: account.id,
      position: account.entries,
      kind: cause.kind,
      points,
      lifetime: lifetimeChange,
      net: account.net,
      ref: cause.orderRef,
      at: iso(cause.at),
    })),
    `INSERT INTO ledger (id, account_id, position, kind, points, lifetime_change, net_after,
       order_ref, occurred_at, tenant_id, recorded_at)
     SELECT sent.*, $2::uuid, $3::timestamptz
     FROM json_to_recordset($1::json) AS sent (id uuid, account uuid, position int, kind text,
       points bigint, lifetime bigint, net bigint, ref text, at timestamptz)`,
    tenantId,
    iso(now),
  );
  const data = postings.flatMap(({ account, entry: { cause } }) =>
    cause.reason == null
      ? []
      : [{ tenantId, accountId: account.id, position: account.entries, reason: cause.reason }],
  );
  if (data.length > 0) await db.note.createMany({ data });
}

export function saveHolds(
  db: Db,
  tenantId: string,
  holds: readonly (Hold & { accountId: string })[],
): Promise<void> {
  return writeRows(
    db,
    holds.map((hold) => ({ ...hold, expiresAt: iso(hold.expiresAt) })),
    `INSERT INTO holds (id, account_id, status, points, captured_points, reason, order_ref,
       expires_at, tenant_id)
     SELECT sent.*, $2::uuid
     FROM json_to_recordset($1::json) AS sent (id uuid, "accountId" uuid, status text, points int,
       "capturedPoints" int, reason text, "orderRef" text, "expiresAt" timestamptz)
     ON CONFLICT (id) DO UPDATE
       SET status = excluded.status, captured_points = excluded.captured_points`,
    tenantId,
  );
}
