import { comparable, searchable } from '@doorstep/kernel';
import { z } from 'zod';
import type { Db } from '../database.js';
import { jsonRowsOf, selectRows, type WriteContext, writeRows } from '../json-rows.js';

export interface Member {
  readonly accountId: string;
  readonly name: string;
  readonly email: string;
}

/** The keys that 0.1.0 stored, and the one by which an email is unique. */
export const folded = (text: string): string => text.trim().toLowerCase().normalize();

/** The stored keys that a typed email may mean: a phone's keyboard curls the ' of o'brien@. */
export const emailKeysOf = (email: string): string[] => [
  ...new Set([folded(email), comparable(email)]),
];

const searchKeyOf = ({ name, email }: Member): string =>
  `${searchable(name)}\n${searchable(email)}`;

const known = z.object({
  accountId: z.string(),
  customerId: z.string(),
  net: z.number(),
  name: z.string().nullable(),
  email: z.string().nullable(),
});
export type KnownMember = z.output<typeof known>;

/** The accounts that have any of these customer ids or emails. */
export function findMembers(
  db: Db,
  tenantId: string,
  people: readonly { customer_id?: string; email?: string }[],
): Promise<KnownMember[]> {
  return selectRows(
    db,
    known,
    `SELECT id AS "accountId", customer_id AS "customerId", net, name, email
     FROM accounts LEFT JOIN members ON account_id = id
     WHERE id IN (
       SELECT id FROM accounts WHERE tenant_id = $1::uuid
         AND customer_id = ANY (ARRAY(SELECT json_array_elements_text($2::json)))
       UNION SELECT account_id FROM members WHERE tenant_id = $1::uuid
         AND email_key = ANY (ARRAY(SELECT json_array_elements_text($3::json))))`,
    tenantId,
    JSON.stringify(people.flatMap(({ customer_id }) => customer_id ?? [])),
    JSON.stringify(people.flatMap(({ email }) => (email ? emailKeysOf(email) : []))),
  );
}

export function saveMembers(
  db: Db,
  { tenantId }: WriteContext,
  members: readonly Member[],
): Promise<void> {
  return writeRows(
    db,
    `INSERT INTO members SELECT * FROM ${jsonRowsOf('members')}
     ON CONFLICT (account_id) DO UPDATE SET name = excluded.name, name_key = excluded.name_key,
       email = excluded.email, email_key = excluded.email_key, search_key = excluded.search_key`,
    members.map(({ accountId, name, email }) => ({
      tenant_id: tenantId,
      account_id: accountId,
      name,
      name_key: folded(name),
      email,
      email_key: folded(email),
      search_key: searchKeyOf({ accountId, name, email }),
    })),
  );
}

const unkeyed = z.object({ accountId: z.string(), name: z.string(), email: z.string() });

/** Gives a search key to the members that 0.1.0 wrote, unless their older keys are as good. */
export async function fillSearchKeys(db: Db, tenantId: string): Promise<void> {
  for (;;) {
    const members = await selectRows(
      db,
      unkeyed,
      `SELECT account_id AS "accountId", name, email FROM members WHERE tenant_id = $1::uuid
         AND search_key IS NULL AND name || ' ' || email !~ '^[!-_a-~]+( [!-_a-~]+)*$' LIMIT 2000`,
      tenantId,
    );
    if (members.length === 0) return;
    await writeRows(
      db,
      `UPDATE members SET search_key = sent.search_key FROM ${jsonRowsOf('members')}
       WHERE members.account_id = sent.account_id AND members.search_key IS NULL`,
      members.map((member) => ({ account_id: member.accountId, search_key: searchKeyOf(member) })),
    );
  }
}
