import { z } from 'zod';
import type { Db } from '../database.js';
import { jsonRowsOf, selectRows, type WriteContext, writeRows } from '../json-rows.js';

export interface Member {
  readonly accountId: string;
  readonly name: string;
  readonly email: string;
}

/** How names and emails are compared. PostgreSQL's `lower` would depend on its locale. */
export const folded = (text: string): string => text.trim().toLowerCase().normalize();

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
  people: readonly { customer_id?: string; email: string }[],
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
    JSON.stringify(people.map(({ email }) => folded(email))),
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
       email = excluded.email, email_key = excluded.email_key`,
    members.map(({ accountId, name, email }) => ({
      tenant_id: tenantId,
      account_id: accountId,
      name,
      name_key: folded(name),
      email,
      email_key: folded(email),
    })),
  );
}
