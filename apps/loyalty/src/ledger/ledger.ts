import { found, newId } from '@doorstep/kernel';
import type { Change, RawSql } from '@doorstep/messaging';
import { insertAccounts, lockAccounts, updateAccounts } from '../accounts/account-store.js';
import type { Account, Step } from '../accounts/domain/account.js';
import type { Hold } from '../holds/domain/hold.js';
import type { Db } from '../database.js';
import type { EarningContext } from '../earning/domain/earning.js';
import { type AccountHold, saveHolds } from '../holds/hold-store.js';
import type { Moment } from '../program/domain/period.js';
import type { ProgramHistory } from '../program/domain/program.js';
import { loadPrograms } from '../program/program-store.js';
import { expire } from './domain/expiry.js';
import { accountFact, pointsFact } from './events.js';
import { holdFact } from '../holds/events.js';
import { appendToLedger, type Posting } from './ledger-store.js';
import { lockTenant } from './tenant-lock.js';

/**
 * The unit of work for one tenant's accounts, entries and holds. It locks them, takes the steps that the rules
 * decide, and writes them all in a few statements. A command and a batch of events go the
 * same way.
 */
export class Ledger<Sql extends RawSql = Db> implements EarningContext {
  now: Moment = Date.now();
  private readonly accounts = new Map<string, Account>();
  private readonly changed = new Map<string, Account>();
  private readonly enrolled: Account[] = [];
  private readonly postings: Posting[] = [];
  private readonly holds = new Map<string, AccountHold>();

  private constructor(
    private readonly change: Change<Sql>,
    readonly programs: ProgramHistory,
  ) {}

  /** For work on accounts alone. */
  static async open<Sql extends RawSql>(change: Change<Sql>): Promise<Ledger<Sql>> {
    return new Ledger(change, await loadPrograms(change.db, change.origin.tenantId));
  }

  /** For work that reads or writes orders, members or the programme. */
  static async openExclusively<Sql extends RawSql>(change: Change<Sql>): Promise<Ledger<Sql>> {
    await lockTenant(change.db, change.origin.tenantId);
    return Ledger.open(change);
  }

  get db(): Sql {
    return this.change.db;
  }

  get tenantId(): string {
    return this.change.origin.tenantId;
  }

  accountOf(customerId: string): Account | undefined {
    return this.accounts.get(customerId);
  }

  /** Locks accounts and brings them up to date, so that no rule sees what has expired. */
  async lock(ids: readonly string[]): Promise<Account[]> {
    const stored = await lockAccounts(this.db, this.tenantId, { ids });
    this.addLocked(stored);
    return stored.map((account) => this.accountOf(account.customerId) ?? account);
  }

  /** Likewise, for those of the customers who are members. `accountOf` then finds them. */
  async lockCustomers(customers: readonly string[]): Promise<void> {
    const customerIds = customers.filter((id) => !this.accounts.has(id));
    this.addLocked(await lockAccounts(this.db, this.tenantId, { customerIds }));
  }

  async lockOne(id: string): Promise<Account> {
    const [account] = await this.lock([id]);
    return found(account, 'loyalty.account_not_found');
  }

  /** The hold as this transaction has left it, if it has touched it. */
  changedHold(id: string): Hold | undefined {
    return this.holds.get(id);
  }

  /** Takes steps. Their events are emitted through `change`, which names what led to them. */
  record(steps: readonly Step[], change: Change<Sql> = this.change): void {
    for (const step of steps) {
      const { account } = step;
      this.accounts.set(account.customerId, account);
      if (step.type === 'enrolled') this.enrolled.push(account);
      else this.changed.set(account.id, account);

      const { now } = this;
      if (step.type === 'posted') {
        const posting = { id: newId(), account, entry: step.entry };
        this.postings.push(posting);
        change.emit(pointsFact(posting, this.programs.current));
      } else if (step.type === 'hold') {
        this.holds.set(step.hold.id, { ...step.hold, accountId: account.id });
        change.emit(holdFact(step.hold, account, now));
      } else {
        change.emit(accountFact(step.type, account, now));
      }
    }
  }

  /** Writes all that was recorded. Call it once. */
  async save(): Promise<void> {
    const { db, now } = this;
    // A hold that ended may have been all that kept some points from expiring.
    for (const account of this.changed.values()) this.record(expire(account, now));
    await insertAccounts(db, this, this.enrolled);
    await updateAccounts(db, this, [...this.changed.values()]);
    await appendToLedger(db, this, this.postings);
    await saveHolds(db, this, [...this.holds.values()]);
  }

  private addLocked(stored: readonly Account[]): void {
    // The wait for a lock can be long, and an account's history must not run backwards.
    this.now = Date.now();
    for (const account of stored) {
      if (this.accounts.has(account.customerId)) continue;
      this.accounts.set(account.customerId, account);
      this.record(expire(account, this.now));
    }
  }
}
