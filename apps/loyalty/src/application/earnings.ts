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
import type { ClaimRequest } from '../earning/schemas.js';
import type { AccountView } from '../http/requests.js';
import type { Db } from '../store/database.js';
import { loadOrders, loadOrdersWaitingFor, saveOrders } from '../store/order-store.js';
import { Books } from './books.js';
import { readAccount } from './statements.js';

interface Reported {
  readonly news: News;
  readonly change: Change<RawSql>;
}

const keyOf = ({ channel, ref }: OrderKey): string => `${channel}/${ref}`;

/** One tenant's events, one after another in memory, so that where a batch ends makes no difference. */
async function applyBatch(books: Books<RawSql>, batch: readonly Reported[]): Promise<void> {
  const refs = batch.map(({ news }) => news.ref);
  const stored = await loadOrders(books.db, books.tenantId, refs);
  await books.lockCustomers([
    ...batch.flatMap(({ news }) => news.payment?.customerId ?? news.placedBy ?? []),
    ...stored.flatMap(({ customer }) => customer?.value ?? []),
    ...stored.flatMap(customersOf),
  ]);

  const known = new Map(stored.map((order) => [keyOf(order), order]));
  const changed = new Map<string, Order>();
  for (const { news, change } of batch) {
    const key = keyOf(news);
    const before = changed.get(key) ?? known.get(key) ?? unheardOf(news);
    const after = enforce(hear(before, news, books.programs, books.now));
    const { order, steps } = settle(after, books, Math.min(news.at, books.now));
    changed.set(key, order);
    books.record(steps, change);
  }

  await saveOrders(books.db, books, [...changed.values()]);
  await books.close();
}

/** Credits the payments since `since` that waited for these customers to enrol or be reactivated. */
export async function collectWaiting(
  books: Books,
  customerIds: readonly string[],
  since: Moment,
): Promise<void> {
  const waiting = await loadOrdersWaitingFor(books.db, books.tenantId, customerIds, since);
  await books.lockCustomers(waiting.flatMap(customersOf));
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
      const batch = events.map((event) => ({ news: toNews(event), change: changeFor(event) }));
      const byTenant = Map.groupBy(batch, ({ change }) => change.origin.tenantId);
      // Every batch locks its tenants in the same order, so two cannot deadlock.
      for (const tenantId of [...byTenant.keys()].sort()) {
        const own = byTenant.get(tenantId) ?? [];
        if (own[0]) await applyBatch(await Books.openExclusively(own[0].change), own);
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
      await books.lockCustomers(customersOf(known));

      const which = { transactionRef: request.transaction_ref, amount: request.amount };
      const { order, steps } = enforce(claim(known, account, which, books));
      books.record(steps);
      await saveOrders(db, books, [order]);
      await books.close();
      return readAccount(db, tenantId, accountId, books.programs.current);
    });
  }
}
