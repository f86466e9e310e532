// An account and its ledger, as the API shows them.
import { found } from '@doorstep/kernel';
import { type LoyaltyTransactionKind, loyaltyTransactionKind } from '@doorstep/messages';
import { z } from 'zod';
import type { Db } from '../database.js';
import type { Account as AccountRow, Member } from '../generated/client.js';
import { iso, selectRows } from '../json-rows.js';
import { nextToExpire } from '../ledger/domain/lots.js';
import type { Program } from '../program/domain/program.js';
import { storedLots } from './account-store.js';
import { balanceOf, debtOf } from './domain/account.js';
import type { AccountSummary, AccountView, TransactionView } from './schemas.js';

type Row = AccountRow & { member: Member | null };

const RECENT = 10;

/** For an entry that has no reason of its own. */
const REASONS: Readonly<Record<LoyaltyTransactionKind, string>> = {
  payment: 'Earned on a payment',
  accrual: 'Points added',
  redemption: 'Points spent',
  refund: 'Taken back after a refund',
  cancellation: 'Taken back after a cancellation',
  correction: "Taken back because the order's customer or location changed",
  expiry: 'Points expired',
  expiry_reversal: 'Expired points are not taken back twice',
  adjustment: 'Balance adjusted',
  import: 'Opening balance',
};

const line = z.object({
  account_id: z.string(),
  position: z.number(),
  id: z.string(),
  kind: loyaltyTransactionKind,
  points: z.number(),
  lifetime_change: z.number(),
  net_after: z.number(),
  reason: z.string().nullable(),
  order_ref: z.string().nullable(),
  occurred_at: z.coerce.date(),
  recorded_at: z.coerce.date(),
});
export type LedgerRow = z.output<typeof line>;

/** Each account's last `limit` entries up to a position, newest first. */
export function readLedgerRows(
  db: Db,
  tenantId: string,
  ends: readonly { id: string; last: number }[],
  limit: number,
): Promise<LedgerRow[]> {
  return selectRows(
    db,
    line,
    `SELECT line.* FROM json_to_recordset($2::json) AS account (id uuid, last int), LATERAL (
       SELECT ledger.*, reason FROM ledger LEFT JOIN notes USING (account_id, position)
       WHERE ledger.tenant_id = $1::uuid AND account_id = account.id AND position <= account.last
       ORDER BY position DESC LIMIT $3::int
     ) AS line ORDER BY position DESC`,
    tenantId,
    JSON.stringify(ends),
    limit,
  );
}

export function transactionOf(entry: LedgerRow): TransactionView {
  return {
    id: entry.id,
    kind: entry.kind,
    points: entry.points,
    lifetime_change: entry.lifetime_change,
    balance: balanceOf(entry.net_after),
    debt: debtOf(entry.net_after),
    reason: entry.reason ?? REASONS[entry.kind],
    order_ref: entry.order_ref,
    occurred_at: entry.occurred_at.toISOString(),
    recorded_at: entry.recorded_at.toISOString(),
  };
}

export function summaryOf(row: Row, program: Program): AccountSummary {
  const [net, held, lifetime] = [Number(row.net), Number(row.held), Number(row.lifetime)];
  const expiring = nextToExpire(storedLots.parse(row.lots), Date.now());
  return {
    id: row.id,
    customer_id: row.customerId,
    name: row.member?.name ?? null,
    email: row.member?.email ?? null,
    status: row.suspended ? 'suspended' : 'active',
    suspension_reason: row.member?.suspensionReason ?? null,
    balance: balanceOf(net),
    held_points: held,
    available_points: balanceOf(net - held),
    debt: debtOf(net),
    lifetime_points: lifetime,
    tier: program.tierOf(lifetime)?.name ?? null,
    next_expiry: expiring && { points: expiring.points, at: iso(expiring.at) },
    enrolled_at: row.enrolledAt.toISOString(),
  };
}

/** The transactions end where the row that was read does, so they agree with its balance. */
export async function statementsOf(
  db: Db,
  tenantId: string,
  rows: readonly Row[],
  program: Program,
): Promise<AccountView[]> {
  const ends = rows.map(({ id, entries }) => ({ id, last: entries }));
  const lines = Map.groupBy(
    await readLedgerRows(db, tenantId, ends, RECENT),
    (each) => each.account_id,
  );
  return rows.map((row) => ({
    ...summaryOf(row, program),
    recent_transactions: lines.get(row.id)?.map(transactionOf) ?? [],
  }));
}

export async function readAccount(
  db: Db,
  tenantId: string,
  id: string,
  program: Program,
): Promise<AccountView> {
  const rows = await db.account.findMany({ where: { tenantId, id }, include: { member: true } });
  const [view] = await statementsOf(db, tenantId, rows, program);
  return found(view, 'loyalty.account_not_found');
}
