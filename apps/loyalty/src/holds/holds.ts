import { type Decision, enforce, found, newId, SECOND_MS } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Account, Step } from '../accounts/domain/account.js';
import type { Hold } from './domain/hold.js';
import { Database, type Db } from '../database.js';
import type { Hold as HoldRow } from '../generated/client.js';
import { ExpiryTimer } from '../ledger/expiry-timer.js';
import { Ledger } from '../ledger/ledger.js';
import type { Moment } from '../program/domain/period.js';
import { captureHold, placeHold, releaseHold } from './domain/holds.js';
import { holdOf } from './hold-store.js';
import type { HoldQuery, HoldRequest, HoldView } from './schemas.js';

async function findHold(db: Db, tenantId: string, id: string): Promise<HoldRow> {
  return found(await db.hold.findUnique({ where: { tenantId, id } }), 'loyalty.hold_not_found');
}

function viewOf(row: HoldRow): HoldView {
  return {
    id: row.id,
    account_id: row.accountId,
    status: holdOf(row).status,
    points: row.points,
    captured_points: row.capturedPoints,
    reason: row.reason,
    order_ref: row.orderRef,
    expires_at: row.expiresAt.toISOString(),
  };
}

@Injectable()
export class Holds {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly db: Database,
    private readonly expiry: ExpiryTimer,
  ) {}

  place(caller: Caller, accountId: string, request: HoldRequest): Promise<HoldView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.open(change);
      const account = await ledger.lockOne(accountId);
      const hold = {
        id: newId(),
        points: request.points,
        reason: request.reason ?? null,
        orderRef: request.order_ref ?? null,
        expiresAt: ledger.now + request.ttl_seconds * SECOND_MS,
      };
      ledger.record(enforce(placeHold(account, hold)));
      await ledger.save();
      return viewOf(await findHold(change.db, caller.tenantId, hold.id));
    });
  }

  capture(caller: Caller, id: string, points?: number): Promise<HoldView> {
    return this.settle(caller, id, (account, hold, now) =>
      captureHold(account, hold, points ?? hold.points, now),
    );
  }

  release(caller: Caller, id: string): Promise<HoldView> {
    return this.settle(caller, id, releaseHold);
  }

  async read({ tenantId }: Caller, id: string): Promise<HoldView> {
    const { accountId } = await findHold(this.db, tenantId, id);
    await this.expiry.catchUp(tenantId, accountId);
    return viewOf(await findHold(this.db, tenantId, id));
  }

  async list({ tenantId }: Caller, accountId: string, query: HoldQuery): Promise<Page<HoldView>> {
    await this.expiry.catchUp(tenantId, accountId);
    const rows = await this.db.hold.findMany({
      where: { tenantId, accountId, status: query.status, id: { lt: query.cursor } },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, { view: viewOf, position: (row) => row.id });
  }

  private settle(
    caller: Caller,
    id: string,
    rule: (account: Account, hold: Hold, now: Moment) => Decision<Step[]>,
  ): Promise<HoldView> {
    return this.writes.commit(caller, async (change) => {
      const stored = (): Promise<HoldRow> => findHold(change.db, caller.tenantId, id);
      const ledger = await Ledger.open(change);
      const account = await ledger.lockOne((await stored()).accountId);
      // Only what is read under the account's lock says whether the hold is still open.
      const hold = ledger.changedHold(id) ?? holdOf(await stored());
      ledger.record(enforce(rule(account, hold, ledger.now)));
      await ledger.save();
      return viewOf(await stored());
    });
  }
}
