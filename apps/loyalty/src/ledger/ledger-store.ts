import type { RawSql } from '@doorstep/messaging';
import type { Account, Entry } from '../accounts/domain/account.js';
import { iso, jsonRowsOf, type WriteContext, writeRows } from '../json-rows.js';

/** An entry, with the account as it left it. */
export interface Posting {
  readonly id: string;
  readonly account: Account;
  readonly entry: Entry;
}

/** A reason can name a person, so it goes in a table whose rows can be deleted. */
export async function appendToLedger(
  db: RawSql,
  { tenantId, now }: WriteContext,
  postings: readonly Posting[],
): Promise<void> {
  const rows = postings.map(({ id, account, entry }) => ({
    id,
    tenant_id: tenantId,
    account_id: account.id,
    position: account.entries,
    kind: entry.cause.kind,
    points: entry.points,
    lifetime_change: entry.lifetimeChange,
    net_after: account.net,
    order_ref: entry.cause.orderRef,
    reason: entry.cause.reason,
    occurred_at: iso(entry.cause.at),
    recorded_at: iso(now),
  }));
  await writeRows(db, `INSERT INTO ledger SELECT * FROM ${jsonRowsOf('ledger')}`, rows);
  const noted = rows.filter(({ reason }) => reason != null);
  await writeRows(db, `INSERT INTO notes SELECT * FROM ${jsonRowsOf('notes')}`, noted);
}
