import { type Decision, enforce, newId, Refused } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { collectWaiting } from '../earning/earning.js';
import { Ledger } from '../ledger/ledger.js';
import type { Account, Step } from './domain/account.js';
import { accrue, adjust, enrol, reactivate, redeem, suspend } from './domain/commands.js';
import { findMembers, saveMembers } from './member-store.js';
import type { AccountView, Enrolment, MemberDetails, PointsRequest } from './schemas.js';
import { readAccount } from './views.js';

type PointsRule = (...args: Parameters<typeof accrue>) => Decision<Step[]>;

function answer(ledger: Ledger, { id }: Account): Promise<AccountView> {
  return readAccount(ledger.db, ledger.tenantId, id, ledger.programs.current);
}

async function noteSuspension(
  ledger: Ledger,
  accountId: string,
  reason: string | null,
): Promise<void> {
  const where = { tenantId: ledger.tenantId, accountId };
  await ledger.db.member.updateMany({ where, data: { suspensionReason: reason } });
}

@Injectable()
export class Accounts {
  constructor(private readonly writes: WritePath<Db>) {}

  enrol(caller: Caller, request: Enrolment): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const { customer_id: customerId, name, email } = request;
      const rivals = await findMembers(ledger.db, ledger.tenantId, [request]);
      const same = rivals.find((rival) => rival.customerId === customerId);
      if (same) throw new Refused('loyalty.already_enrolled', { account_id: same.accountId });
      if (rivals.length > 0) throw new Refused('loyalty.email_taken');

      const account = enrol({ id: newId(), customerId }, ledger.programs.current, ledger.now);
      ledger.record([{ type: 'enrolled', account }]);
      await collectWaiting(ledger, [customerId], account.earnsFrom);
      await ledger.save();
      await saveMembers(ledger.db, ledger, [{ accountId: account.id, name, email }]);
      return answer(ledger, account);
    });
  }

  update(caller: Caller, accountId: string, details: MemberDetails): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const { db, tenantId } = ledger;
      const account = await ledger.lockOne(accountId);
      const before = await db.member.findUnique({ where: { tenantId, accountId } });
      const { name = before?.name, email = before?.email } = details;
      if (name === undefined || email === undefined) throw new Refused('loyalty.details_missing');

      if (name !== before?.name || email !== before.email) {
        const rivals = await findMembers(db, tenantId, [{ email }]);
        if (rivals.some((rival) => rival.accountId !== accountId)) {
          throw new Refused('loyalty.email_taken');
        }
        await saveMembers(db, ledger, [{ accountId, name, email }]);
        ledger.record([{ type: 'updated', account }]);
      }
      await ledger.save();
      return answer(ledger, account);
    });
  }

  accrue(caller: Caller, id: string, request: PointsRequest): Promise<AccountView> {
    return this.movePoints(caller, id, request, accrue);
  }

  redeem(caller: Caller, id: string, request: PointsRequest): Promise<AccountView> {
    return this.movePoints(caller, id, request, redeem);
  }

  adjust(caller: Caller, id: string, request: PointsRequest): Promise<AccountView> {
    return this.movePoints(caller, id, request, adjust);
  }

  suspend(caller: Caller, id: string, reason: string): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.open(change);
      const account = await ledger.lockOne(id);
      ledger.record(enforce(suspend(account, ledger.now)));
      await noteSuspension(ledger, id, reason);
      await ledger.save();
      return answer(ledger, account);
    });
  }

  reactivate(caller: Caller, id: string): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const account = await ledger.lockOne(id);
      ledger.record(enforce(reactivate(account, ledger.now)));
      await collectWaiting(ledger, [account.customerId], account.earnsFrom);
      await noteSuspension(ledger, id, null);
      await ledger.save();
      return answer(ledger, account);
    });
  }

  private movePoints(
    caller: Caller,
    id: string,
    { points, reason, order_ref: orderRef }: PointsRequest,
    rule: PointsRule,
  ): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.open(change);
      const account = await ledger.lockOne(id);
      const request = { points, reason, orderRef, at: ledger.now };
      ledger.record(enforce(rule(account, request, ledger.programs.current)));
      await ledger.save();
      return answer(ledger, account);
    });
  }
}
