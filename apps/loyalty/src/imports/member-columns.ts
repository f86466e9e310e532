// A list of members, as another loyalty system or a spreadsheet has it.
import { BadCell, cell, checked, textCell, wholeNumberCell } from '@doorstep/tables';
import { z } from 'zod';
import { customerId, email, memberName } from '../accounts/schemas.js';
import { MAX_POINTS } from '../program/domain/program.js';

const points = wholeNumberCell({ max: MAX_POINTS }).optional();
// A line break in a cell only makes a name fit its column.
const name = cell((written) => checked(memberName, written.replace(/\s*[\r\n]\s*/g, ' ')));

function idOf(written: string): string {
  if (/^\d([.,]\d+)?E\+\d+$/i.test(written)) {
    throw new BadCell('is a long number that a spreadsheet has rounded; format the column as text');
  }
  return checked(customerId, written);
}

function statusOf(written: string): 'active' | 'suspended' {
  const word = written.toLowerCase();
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
  maxRows: 20_000,
};
export type MemberRow = z.output<typeof MEMBER_LAYOUT.columns>;

export function nameIn(row: MemberRow): string {
  return row.name ?? [row.first_name, row.last_name].filter(Boolean).join(' ');
}

/** The balance less the debt, or nothing if the row gives neither. */
export function netIn({ balance, debt }: MemberRow): number | undefined {
  return balance === undefined && debt === undefined ? undefined : (balance ?? 0) - (debt ?? 0);
}
