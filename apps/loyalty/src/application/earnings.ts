import { enforce, found } from '@doorstep/kernel';
import { type Change, type RawSql, type ReceivedEvent, WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { claim } from '../domain/claims.js';
import { settle } from '../domain/earning.js';
import {
  customersOf,
  hear,
  type News,
  type Order,
  type OrderKey,
  unheardOf,
} from '../domain/order.js';
import type { Moment } from '../domain/period.js';
import type { ClaimRequest } from '../http/requests.js';
import type { AccountView } from '../http/views.js';
import type { Db } from '../store/database.js';
import {
  insertOrders,
  loadOrders,
  loadOrdersWaitingFor,
  saveOrders,
} from '../store/order-store.js';
import { lockTenant } from '../store/tenant-lock.js';
import { Books } from './books.js';
import { readAccount } from './statements.js';

interface Heard {
  readonly news: News;
  readonly change: Change<RawSql>;
}

const keyOf = ({ channel, ref }: OrderKey): string => `${channel}/${ref}`;

/** Credits the payments since `since` that waited for these customers to enrol or be reactivated. */
export async function collectWaiting(
  books: Books,
  customerIds: readonly string[],
  since: Moment,
): Promise<void> {
  const waiting = await loadOrdersWaitingFor(books.db, books.tenantId, customerIds, since);
  await books.lock({ customerIds: waiting.flatMap(customersOf) });
  const orders = waiting.map((known) => {
    const { order, steps } = settle(known, books);
    books.record(steps);
    return order;
  });
  await saveOrders(books.db, books, orders);
}

/** Turns what the ordering systems say, and what members claim, into points. */
@Injectable()
export class Earnings {
  constructor(private readonly writes: WritePath<Db>) {}

  follow<Event extends ReceivedEvent>(
    received: readonly Event[],
    toNews: (event: Event) => News,
  ): Promise<void> {
    return this.writes.consumeAllInSql(received, async ({ events, changeFor }) => {
      const heard = events.map((event) => ({ news: toNews(event), change: changeFor(event) }));
      const byTenant = Map.groupBy(heard, ({ change }) => change.origin.tenantId);
      // Every batch locks its tenants in the same order.
      for (const tenantId of [...byTenant.keys()].sort()) {
        await this.hearAll(byTenant.get(tenantId) ?? []);
      }
    });
  }

  claim(caller: Caller, accountId: string, request: ClaimRequest): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const books = await Books.openExclusively(change);
      const { db, tenantId } = books;
      const account = await books.lockOne(accountId);
      const namesakes = await loadOrders(db, tenantId, [request.order_ref]);
      const bill = namesakes.find(({ channel }) => channel === 'dine_in');
      const known = found(bill, 'loyalty.payment_not_found');
      await books.lock({ customerIds: customersOf(known) });

      const which = { transactionRef: request.transaction_ref, amount: request.amount };
      const { order, steps } = enforce(claim(known, account, which, books));
      books.record(steps);
      await saveOrders(db, books, [order]);
      await books.close();
      return readAccount(db, tenantId, accountId, books.programs.current);
    });
  }

  /** One event after another in memory, so that where a batch ends makes no difference. */
  private async hearAll(heard: readonly Heard[]): Promise<void> {
    const [first] = heard;
    if (!first) return;
    const { db, origin } = first.change;
    const refs = heard.map(({ news }) => news.ref);
    // Statements run in the order that they are sent, so the reads are under the lock.
    const [, books, known] = await Promise.all([
      lockTenant(db, origin.tenantId),
      Books.open(first.change),
      loadOrders(db, origin.tenantId, refs),
    ]);
    const named = heard.flatMap(({ news }) => news.payment?.customerId ?? news.placedBy ?? []);
    const placers = known.flatMap(({ customer }) => customer?.value ?? []);
    await books.lock({ customerIds: [...named, ...placers, ...known.flatMap(customersOf)] });

    const stored = new Map(known.map((order) => [keyOf(order), order]));
    const [changed, added] = [new Map<string, Order>(), new Map<string, Order>()];
    for (const { news, change } of heard) {
      const key = keyOf(news);
      const orders = stored.has(key) ? changed : added;
      const before = orders.get(key) ?? stored.get(key) ?? unheardOf(news);
      const told = enforce(hear(before, news, books.programs, books.now));
      const { order, steps } = settle(told, books, Math.min(news.at, books.now));
      orders.set(key, order);
      books.record(steps, change);
    }
    await Promise.all([
      insertOrders(db, books, [...added.values()]),
      saveOrders(db, books, [...changed.values()]),
      books.close(),
    ]);
  }
}
