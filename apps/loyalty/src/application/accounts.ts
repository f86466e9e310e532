import { type Decision, enforce, newId, Refused } from '@doorstep/kernel';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Account, Step } from '../domain/account.js';
import { accrue, adjust, enrol, reactivate, redeem, suspend } from '../domain/commands.js';
import type { AccountView, Enrolment, MemberDetails, PointsRequest } from '../http/requests.js';
import type { Db } from '../store/database.js';
import { findMembers, saveMembers } from '../store/member-store.js';
import { Books } from './books.js';
import { collectWaiting } from './earnings.js';
import { readAccount } from './statements.js';

type PointsRule = (...args: Parameters<typeof accrue>) => Decision<Step[]>;

function answer(books: Books, { id }: Account): Promise<AccountView> {
  return readAccount(books.db, books.tenantId, id, books.programs.current);
}

async function noteSuspension(
  books: Books,
  accountId: string,
  reason: string | null,
): Promise<void> {
  const where = { tenantId: books.tenantId, accountId };
  await books.db.member.updateMany({ where, data: { suspensionReason: reason } });
}

@Injectable()
export class Accounts {
  constructor(private readonly writes: WritePath<Db>) {}

  enrol(caller: Caller, request: Enrolment): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const books = await Books.openExclusively(change);
      const { customer_id: customerId, name, email } = request;
      const rivals = await findMembers(books.db, books.tenantId, [request]);
      const same = rivals.find((rival) => rival.customerId === customerId);
      if (same) throw new Refused('loyalty.already_enrolled', { account_id: same.accountId });
      if (rivals.length > 0) throw new Refused('loyalty.email_taken');

      const account = enrol({ id: newId(), customerId }, books.programs.current, books.now);
      books.record([{ type: 'enrolled', account }]);
      await collectWaiting(books, [customerId], account.earnsFrom);
      await books.close();
      await saveMembers(books.db, books, [{ accountId: account.id, name, email }]);
      return answer(books, account);
    });
  }

  update(caller: Caller, accountId: string, details: MemberDetails): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const books = await Books.openExclusively(change);
      const { db, tenantId } = books;
      const account = await books.lockOne(accountId);
      const before = await db.member.findUnique({ where: { tenantId, accountId } });
      const { name = before?.name, email = before?.email } = details;
      if (name === undefined || email === undefined) throw new Refused('loyalty.details_missing');

      if (name !== before?.name || email !== before.email) {
        const rivals = await findMembers(db, tenantId, [{ email }]);
        if (rivals.some((rival) => rival.accountId !== accountId)) {
          throw new Refused('loyalty.email_taken');
        }
        await saveMembers(db, books, [{ accountId, name, email }]);
        books.record([{ type: 'updated', account }]);
      }
      await books.close();
      return answer(books, account);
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
      const books = await Books.open(change);
      const account = await books.lockOne(id);
      books.record(enforce(suspend(account, books.now)));
      await noteSuspension(books, id, reason);
      await books.close();
      return answer(books, account);
    });
  }

  reactivate(caller: Caller, id: string): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const books = await Books.openExclusively(change);
      const account = await books.lockOne(id);
      books.record(enforce(reactivate(account, books.now)));
      await collectWaiting(books, [account.customerId], account.earnsFrom);
      await noteSuspension(books, id, null);
      await books.close();
      return answer(books, account);
    });
  }

  private movePoints(
    caller: Caller,
    id: string,
    { points, reason, order_ref: orderRef }: PointsRequest,
    rule: PointsRule,
  ): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const books = await Books.open(change);
      const account = await books.lockOne(id);
      const request = { points, reason, orderRef, at: books.now };
      books.record(enforce(rule(account, request, books.programs.current)));
      await books.close();
      return answer(books, account);
    });
  }
}
