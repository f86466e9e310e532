import { DAY_MS, found, SECOND_MS } from '@doorstep/kernel';
import { type Change, systemOrigin, WritePath } from '@doorstep/messaging';
import { Jobs } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { lockDue } from '../accounts/account-store.js';
import { Database, type Db } from '../database.js';
import { Ledger } from './ledger.js';

const TIMER = 'loyalty-expiry';
const SWEEP_MS = 2 * SECOND_MS;
const ACCOUNTS_AT_ONCE = 500;
const KEEP_UNPAID_MS = 90 * DAY_MS;

async function expireOn(change: Change<Db>, ids: readonly string[]): Promise<void> {
  const ledger = await Ledger.open(change);
  await ledger.lock(ids);
  await ledger.save();
}

/** Expires holds and points on accounts that nothing else touches, and forgets abandoned carts. */
@Injectable()
export class ExpiryTimer {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly db: Database,
    jobs: Jobs,
  ) {
    jobs.every(TIMER, SWEEP_MS, () => this.sweep());
    jobs.prune('forget-unpaid-orders', (limit) => {
      const changedAt = { lt: new Date(Date.now() - KEEP_UNPAID_MS) };
      return db.order.deleteMany({ where: { paid: false, changedAt }, limit });
    });
  }

  /** Before a read, so that it never shows what has expired. Refuses an unknown account. */
  async catchUp(tenantId: string, id: string): Promise<void> {
    const row = await this.db.account.findUnique({
      where: { tenantId, id },
      select: { dueAt: true },
    });
    const { dueAt } = found(row, 'loyalty.account_not_found');
    if (dueAt === null || dueAt > new Date()) return;
    await this.writes.commit(systemOrigin(TIMER, tenantId), (change) => expireOn(change, [id]));
  }

  private async sweep(): Promise<number> {
    const where = { dueAt: { lte: new Date() } };
    if (!(await this.db.account.findFirst({ where, select: { id: true } }))) return SWEEP_MS;
    return this.writes.commit(systemOrigin(TIMER), async (change) => {
      const due = await lockDue(change.db, Date.now(), ACCOUNTS_AT_ONCE);
      for (const [tenantId, accounts] of Map.groupBy(due, (account) => account.tenantId)) {
        const ids = accounts.map(({ id }) => id);
        await expireOn(change.forTenant(tenantId), ids);
      }
      return due.length === ACCOUNTS_AT_ONCE ? 0 : SWEEP_MS;
    });
  }
}
