// A list of members, as another loyalty system or a spreadsheet has it.
import { comparable } from '@doorstep/kernel';
import {
  BadCell,
  type Cell,
  cell,
  checked,
  idIn,
  textCell,
  wholeNumberCell,
} from '@doorstep/tables';
import { z } from 'zod';
import { customerId, email, memberName } from '../accounts/schemas.js';
import { MAX_POINTS } from '../program/domain/program.js';

const points = wholeNumberCell({ max: MAX_POINTS }).optional();
// A line break in a cell only makes a name fit its column.
const name = cell((written) => checked(memberName, written.replace(/\s*[\r\n]\s*/g, ' ')));

/** `written` is what 0.1.0 took for the id, such as `'7100` or `="007"`, and may have stored. */
function idOf(text: string, given: Cell): { id: string; written: string } {
  return { id: checked(customerId, idIn(given)), written: given.content.formula ?? text };
}

function statusOf(written: string): 'active' | 'suspended' {
  const word = comparable(written);
  if (word === 'active' || word === 'suspended') return word;
  throw new BadCell('must be active or suspended');
}

export const MEMBER_LAYOUT = {
  columns: z.object({
    customer_id: cell(idOf),
    name: name.optional(),
    first_name: name.optional(),
    last_name: name.optional(),
    email: textCell(email),
    balance: points,
    debt: points,
    lifetime_points: points,
    status: cell(statusOf).optional(),
  }),
  aliases: {
    customer_id: ['customer number', 'customer no', 'member id', 'member number'],
    name: ['full name', 'member name', 'customer name'],
    first_name: ['given name', 'forename'],
    last_name: ['surname', 'family name'],
    email: ['email address'],
    balance: ['points', 'points balance', 'point balance', 'opening balance'],
    lifetime_points: ['lifetime'],
  },
  fallbacks: {
    customer_id: [
      'square customer id',
      'guest id',
      'guest guid',
      'account id',
      'account number',
      'card number',
      'reference id',
      'id',
    ],
    name: ['guest name'],
    balance: ['current points', 'loyalty points', 'total points'],
  },
  maxRows: 20_000,
};
export type WrittenRow = z.output<typeof MEMBER_LAYOUT.columns>;
export type MemberRow = Omit<WrittenRow, 'customer_id'> & { readonly customer_id: string };

export function nameIn(row: MemberRow): string {
  return row.name ?? [row.first_name, row.last_name].filter(Boolean).join(' ');
}

/** The balance less the debt, or nothing if the row gives neither. */
export function netIn({ balance, debt }: MemberRow): number | undefined {
  return balance === undefined && debt === undefined ? undefined : (balance ?? 0) - (debt ?? 0);
}
