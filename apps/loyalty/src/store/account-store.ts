import { type RawSql, textArray } from '@doorstep/messaging';
import { z } from 'zod';
import { type Account, heldIn, isSuspended } from '../domain/account.js';
import { dueAt } from '../domain/expiry.js';
import type { Moment } from '../domain/period.js';
import { flag, integer, json, moment, text, uuid, writer } from './columns.js';
import type { Db } from './database.js';
import { openHolds } from './hold-store.js';
import { among, momentIn } from './json-rows.js';

export const storedLots = z.array(
  z.object({ expiresAt: z.number().nullable(), points: z.number(), lapsed: z.number() }),
);

const [word, number] = [z.string(), z.number()];
const suspensions = z.array(z.object({ from: number, to: number.nullable() }));

const storedAccounts = z.compile(
  z.array(z.tuple([word, word, number, number, number, number, storedLots, suspensions, number])),
);

/** As one JSON text of lists, which costs both sides less than rows do. */
const AS_LISTS = `'[' || string_agg(concat(
    '["', id, '",', to_json(customer_id), ',', net, ',', lifetime, ',', held, ',', entries, ',',
    lots, ',', suspensions, ',', ${momentIn('earns_from')}, ']'
  ), ',') || ']'`;

export type Which = { ids: readonly string[] } | { customerIds: readonly string[] };

export async function lockAccounts(db: RawSql, tenantId: string, which: Which): Promise<Account[]> {
  const [match, keys] =
    'ids' in which
      ? [among('id', 'uuid'), which.ids]
      : [among('customer_id', 'text'), which.customerIds];
  if (keys.length === 0) return [];
  const [found] = await db.$queryRawUnsafe<{ lists: string | null }[]>(
    `SELECT ${AS_LISTS} AS lists
     FROM (SELECT * FROM accounts WHERE ${match} FOR NO KEY UPDATE) AS locked`,
    tenantId,
    textArray(keys),
  );
  const rows = storedAccounts.parse(JSON.parse(found?.lists ?? '[]'));
  // A statement of its own, so that it sees what the lock's last holder wrote.
  const holding = rows.filter(([, , , , held]) => held > 0).map(([id]) => id);
  const open = await openHolds(db, tenantId, holding);
  return rows.map(([id, customerId, net, lifetime, , entries, lots, suspensions, earnsFrom]) => {
    const holds = open.get(id) ?? [];
    return { id, customerId, net, lifetime, entries, lots, holds, suspensions, earnsFrom };
  });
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

export const insertAccounts = writer<Account>(
  {
    id: uuid(({ id }) => id),
    customer_id: text(({ customerId }) => customerId),
    earns_from: moment(({ earnsFrom }) => earnsFrom),
  },
  `INSERT INTO accounts (id, tenant_id, customer_id, earns_from, enrolled_at)
   SELECT id, tenant_id, customer_id, earns_from, now FROM sent`,
);

export const updateAccounts = writer<Account>(
  {
    id: uuid(({ id }) => id),
    net: integer(({ net }) => net),
    lifetime: integer(({ lifetime }) => lifetime),
    held: integer(heldIn),
    entries: integer(({ entries }) => entries),
    lots: json(({ lots }) => lots),
    suspensions: json(({ suspensions }) => suspensions),
    suspended: flag(isSuspended),
    due_at: moment(dueAt),
  },
  `UPDATE accounts SET net = sent.net, lifetime = sent.lifetime, held = sent.held,
     entries = sent.entries, lots = sent.lots, suspensions = sent.suspensions,
     suspended = sent.suspended, due_at = sent.due_at
   FROM sent WHERE accounts.id = sent.id AND accounts.tenant_id = sent.tenant_id`,
);
