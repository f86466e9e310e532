import { among, isContact, listOf, type PersonalData } from '@doorstep/service';

const theirAccounts = `
  FROM accounts JOIN members ON account_id = id
  WHERE accounts.tenant_id = $1 AND ${isContact({ id: 'customer_id', email: 'trim(email)' })}`;
// `own` is a row of the table below, and `due` are its rows that are being erased.
const ofDue = 'account_id IN (SELECT id FROM due)';

/** The ledger names nobody and stays whole. Who the account belongs to, and every note, goes. */
export const personalData: PersonalData = {
  locate: {
    customer_ids: `SELECT customer_id ${theirAccounts}`,
    emails: `SELECT lower(trim(email)) ${theirAccounts}`,
  },
  tables: [
    {
      table: 'accounts',
      whose: among('customer_id', 'customer_ids'),
      unerased: 'EXISTS (SELECT FROM members WHERE account_id = own.id)',
      since:
        'greatest(enrolled_at, (SELECT max(recorded_at) FROM ledger WHERE account_id = own.id))',
      erase: [
        `DELETE FROM members WHERE ${ofDue}`,
        `DELETE FROM notes WHERE ${ofDue}`,
        `UPDATE holds SET reason = NULL WHERE ${ofDue}`,
      ],
      export: `jsonb_build_object('id', id, 'customer_id', customer_id, 'enrolled_at', enrolled_at,
        'member', ${listOf('SELECT name, email, suspension_reason FROM members WHERE account_id = own.id')},
        'ledger', ${listOf(
          `SELECT kind, points, order_ref, occurred_at, reason FROM ledger LEFT JOIN notes USING (account_id, position)
           WHERE account_id = own.id ORDER BY position`,
        )})`,
    },
  ],
};
