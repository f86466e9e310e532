import { enforce, newId, parseFields } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { type ImportQuery, readTable, type Row, type RowProblem } from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { accountAfter, balanceOf } from '../accounts/domain/account.js';
import { carryOver, enrol, suspend } from '../accounts/domain/commands.js';
import { findMembers, folded, type Member, saveMembers } from '../accounts/member-store.js';
import { memberName } from '../accounts/schemas.js';
import type { Db } from '../database.js';
import { collectWaiting } from '../earning/earning.js';
import { Ledger } from '../ledger/ledger.js';
import { addPeriod } from '../program/domain/period.js';
import { MEMBER_LAYOUT, type MemberRow, nameIn, netIn } from './member-columns.js';
import type { ImportReport } from './schemas.js';

type Problem = RowProblem<keyof MemberRow>;

const MAX_WARNINGS = 100;

function problemsIn({ number: row, value }: Row<MemberRow>): Problem[] {
  const name = nameIn(value);
  const fault = parseFields(memberName, name || undefined).errors?.[0];
  const problems: Problem[] = fault ? [{ row, column: 'name', message: fault.message }] : [];
  if (value.balance && value.debt) {
    problems.push({ row, column: 'debt', message: 'must be 0 where there is a balance' });
  }
  return problems;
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
    table.refuseIfAny([
      ...table.rows.flatMap(problemsIn),
      ...table.repeats('customer_id', (row) => row.customer_id),
      ...table.repeats('email', (row) => folded(row.email)),
    ]);

    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const people = table.rows.map(({ value }) => value);
      const known = await findMembers(ledger.db, ledger.tenantId, people);
      const byCustomer = new Map(known.map((member) => [member.customerId, member]));
      const byEmail = new Map(known.map((member) => [folded(member.email ?? ''), member]));

      const created: MemberRow[] = [];
      const updated: Member[] = [];
      const problems: Problem[] = [];
      const warnings: string[] = [];
      for (const { number: row, value } of table.rows) {
        const [name, net, email] = [nameIn(value), netIn(value), value.email];
        const [member, owner] = [byCustomer.get(value.customer_id), byEmail.get(folded(email))];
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

      const untold = warnings.splice(MAX_WARNINGS).length;
      if (untold > 0) warnings.push(`${untold} more members keep their balances.`);
      if (!table.has('balance')) warnings.push('The file has no balance column.');
      return {
        dry_run: query.dry_run,
        created: created.length,
        updated: updated.length,
        unchanged: people.length - created.length - updated.length,
        points: created.reduce((sum, row) => sum + (row.balance ?? 0), 0),
        ignored_columns: table.ignoredColumns,
        warnings,
      };
    });
  }
}
