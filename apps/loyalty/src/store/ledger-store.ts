import type { Account, Entry } from '../domain/account.js';
import { integer, moment, text, uuid, writer } from './columns.js';

/** An entry, with the account as it left it. */
export interface Posting {
  readonly id: string;
  readonly account: Account;
  readonly entry: Entry;
}

export const appendToLedger = writer<Posting>(
  {
    id: uuid(({ id }) => id),
    account_id: uuid(({ account }) => account.id),
    position: integer(({ account }) => account.entries),
    kind: text(({ entry }) => entry.cause.kind),
    points: integer(({ entry }) => entry.points),
    lifetime_change: integer(({ entry }) => entry.lifetimeChange),
    net_after: integer(({ account }) => account.net),
    order_ref: text(({ entry }) => entry.cause.orderRef),
    occurred_at: moment(({ entry }) => entry.cause.at),
  },
  `INSERT INTO ledger (id, tenant_id, account_id, position, kind, points, lifetime_change,
     net_after, order_ref, occurred_at, recorded_at)
   SELECT id, tenant_id, account_id, position, kind, points, lifetime_change,
     net_after, order_ref, occurred_at, now FROM sent`,
);

/** For postings that have a reason. */
export const saveNotes = writer<Posting>(
  {
    account_id: uuid(({ account }) => account.id),
    position: integer(({ account }) => account.entries),
    reason: text(({ entry }) => entry.cause.reason),
  },
  `INSERT INTO notes (tenant_id, account_id, position, reason)
   SELECT tenant_id, account_id, position, reason FROM sent`,
);
