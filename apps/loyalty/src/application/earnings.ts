import { enforce, found } from '@doorstep/kernel';
import { type ReceivedEvent, WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { claim } from '../domain/claims.js';
import { settle } from '../domain/earning.js';
import { customersOf, type News } from '../domain/order.js';
import type { Moment } from '../domain/period.js';
import type { ClaimRequest } from '../http/requests.js';
import type { AccountView } from '../http/views.js';
import type { Db } from '../store/database.js';
import { loadOrders, loadOrdersWaitingFor, saveOrders } from '../store/order-store.js';
import { Books } from './books.js';
import { type Heard, Hearing } from './hearing.js';
import { readAccount } from './statements.js';
import { groupsOf } from './streams.js';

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

  async follow<Event extends ReceivedEvent>(
    events: Iterable<Event>,
    toNews: (event: Event) => News,
  ): Promise<void> {
    const heard = Iterator.from(events).map((event): Heard => {
      return { id: event.id, topic: event.topic, origin: event.origin, news: toNews(event) };
    });
    for (const { first, group } of groupsOf(heard, ({ origin }) => origin.tenantId)) {
      await this.writes.consumeSlices(async (slices) => {
        const books = await Books.openExclusively(slices.changeFor(first.origin));
        await new Hearing(books, slices).hearAll(group);
      });
    }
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
