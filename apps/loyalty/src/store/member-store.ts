import { z } from 'zod';
import { text, uuid, writer } from './columns.js';
import type { Db } from './database.js';
import { selectRows } from './json-rows.js';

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

export const saveMembers = writer<Member>(
  {
    account_id: uuid(({ accountId }) => accountId),
    name: text(({ name }) => name),
    name_key: text(({ name }) => folded(name)),
    email: text(({ email }) => email),
    email_key: text(({ email }) => folded(email)),
  },
  `INSERT INTO members (tenant_id, account_id, name, name_key, email, email_key)
   SELECT tenant_id, account_id, name, name_key, email, email_key FROM sent
   ON CONFLICT (account_id) DO UPDATE SET name = excluded.name, name_key = excluded.name_key,
     email = excluded.email, email_key = excluded.email_key`,
);
