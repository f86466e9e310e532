import { comparable, enforce, newId, parseFields } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import {
  effectOf,
  type ImportQuery,
  readTable,
  type ReportedRow,
  repeatsIn,
  reportOf,
  type Row,
  type RowProblem,
} from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { accountAfter, balanceOf } from '../accounts/domain/account.js';
import { carryOver, enrol, suspend } from '../accounts/domain/commands.js';
import {
  findMembers,
  folded,
  type KnownMember,
  type Member,
  saveMembers,
} from '../accounts/member-store.js';
import { memberName } from '../accounts/schemas.js';
import type { Db } from '../database.js';
import { collectWaiting } from '../earning/earning.js';
import { Ledger } from '../ledger/ledger.js';
import { addPeriod } from '../program/domain/period.js';
import { MEMBER_LAYOUT, type MemberRow, nameIn, netIn, type WrittenRow } from './member-columns.js';
import type { ImportReport } from './schemas.js';

type Problem = RowProblem<keyof MemberRow>;

function problemsIn({ number: row, value }: Row<MemberRow>): Problem[] {
  const name = nameIn(value);
  const fault = parseFields(memberName, name || undefined).errors?.[0];
  const problems: Problem[] = fault ? [{ row, column: 'name', message: fault.message }] : [];
  if (value.balance && value.debt) {
    problems.push({ row, column: 'debt', message: 'must be 0 where there is a balance' });
  }
  return problems;
}

/** A member who is stored under an id as it is written, apostrophe and all, is not enrolled again. */
async function withStoredIds(
  ledger: Ledger,
  rows: readonly Row<WrittenRow>[],
): Promise<Row<MemberRow>[]> {
  const odd = rows.flatMap(
    ({
      value: {
        customer_id: { id, written },
      },
    }) => (id === written ? [] : written),
  );
  const found = await findMembers(
    ledger.db,
    ledger.tenantId,
    odd.map((id) => ({ customer_id: id })),
  );
  const stored = new Set(found.map(({ customerId }) => customerId));
  return rows.map(({ number, value }) => {
    const { id, written } = value.customer_id;
    return { number, value: { ...value, customer_id: stored.has(written) ? written : id } };
  });
}

function reported(
  { number: row, value }: Row<MemberRow>,
  member: KnownMember | undefined,
): ReportedRow {
  const { customer_id: id, email, balance, debt, lifetime_points, status } = value;
  const name = nameIn(value);
  const effect = member
    ? effectOf({ name: member.name, email: member.email }, { name, email })
    : effectOf(undefined, { name, email, balance, debt, lifetime_points, status });
  return { row, id, name, ...effect };
}

function enrolRow(ledger: Ledger, row: MemberRow): Member {
  const { now, programs } = ledger;
  const net = netIn(row);
  const fresh = enrol({ id: newId(), customerId: row.customer_id }, programs.current, now);
  // A balance from another system already counts the payments that were heard of so far.
  const account = net === undefined ? fresh : { ...fresh, earnsFrom: now };
  const opening = { net: net ?? 0, lifetime: row.lifetime_points ?? row.balance ?? 0 };
  const steps = carryOver(account, opening, programs.current, now);
  if (row.status === 'suspended')
    steps.push(...enforce(suspend(accountAfter(account, steps), now)));
  ledger.record([{ type: 'enrolled', account }, ...steps]);
  return { accountId: account.id, name: nameIn(row), email: row.email };
}

async function apply(ledger: Ledger, created: MemberRow[], updated: Member[]): Promise<void> {
  const accounts = await ledger.lock(updated.map(({ accountId }) => accountId));
  ledger.record(accounts.map((account) => ({ type: 'updated', account })));
  const enrolled = created.map((row) => enrolRow(ledger, row));
  const customerIds = created.map((row) => row.customer_id);
  const since = addPeriod(ledger.now, ledger.programs.current.claimWindow, -1);
  await collectWaiting(ledger, customerIds, since);
  await ledger.save();
  await saveMembers(ledger.db, ledger, [...updated, ...enrolled]);
}

/** A row enrols a customer. One who is a member already keeps their points, so a repeat is safe. */
@Injectable()
export class MemberImport {
  constructor(private readonly writes: WritePath<Db>) {}

  async run(caller: Caller, file: Buffer | undefined, query: ImportQuery): Promise<ImportReport> {
    const table = await readTable(file, MEMBER_LAYOUT, query);

    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const rows = await withStoredIds(ledger, table.rows);
      table.refuseIfAny([
        ...rows.flatMap(problemsIn),
        ...repeatsIn(rows, 'customer_id', (row) => row.customer_id),
        ...repeatsIn(rows, 'email', (row) => folded(row.email)),
      ]);
      const people = rows.map(({ value }) => value);
      const known = await findMembers(ledger.db, ledger.tenantId, people);
      const byCustomer = new Map(known.map((member) => [member.customerId, member]));
      const byEmail = new Map(known.map((member) => [folded(member.email ?? ''), member]));

      const created: MemberRow[] = [];
      const updated: Member[] = [];
      const problems: Problem[] = [];
      const warnings: string[] = [];
      for (const { number: row, value } of rows) {
        const [name, net, email] = [nameIn(value), netIn(value), value.email];
        const [member, owner] = [
          byCustomer.get(value.customer_id),
          byEmail.get(folded(email)) ?? byEmail.get(comparable(email)),
        ];
        if (owner && owner !== member) {
          const message = `belongs to the account of customer ${JSON.stringify(owner.customerId)}`;
          problems.push({ row, column: 'email', message });
        } else if (!member) {
          created.push(value);
        } else if (member.name !== name || member.email !== email) {
          updated.push({ accountId: member.accountId, name, email });
        }
        if (member && net !== undefined && net !== member.net) {
          const balance = balanceOf(member.net);
          warnings.push(`Row ${row} is a member already, and keeps a balance of ${balance}.`);
        }
      }
      table.refuseIfAny(problems);
      if (!query.dry_run) await apply(ledger, created, updated);

      if (!table.has('balance')) warnings.unshift('The file has no balance column.');
      const effects = rows.map((row) => reported(row, byCustomer.get(row.value.customer_id)));
      const { rows: listed, ...report } = reportOf(table, query.dry_run, effects, warnings);
      const points = created.reduce((sum, row) => sum + (row.balance ?? 0), 0);
      return { ...report, points, ...(query.dry_run && { rows: listed }) };
    });
  }
}
