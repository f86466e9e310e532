import { enforce, found } from '@doorstep/kernel';
import { type Change, type RawSql, type ReceivedEvent, WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { AccountView } from '../accounts/schemas.js';
import { readAccount } from '../accounts/views.js';
import type { Db } from '../database.js';
import { Ledger } from '../ledger/ledger.js';
import type { Moment } from '../program/domain/period.js';
import { claim } from './domain/claims.js';
import { settle } from './domain/earning.js';
import {
  applyEvent,
  customersOf,
  emptyOrder,
  type Order,
  type OrderEvent,
  type OrderKey,
} from './domain/order.js';
import { loadOrders, loadOrdersWaitingFor, saveOrders } from './order-store.js';
import type { ClaimRequest } from './schemas.js';

interface EventInBatch {
  readonly orderEvent: OrderEvent;
  readonly change: Change<RawSql>;
}

const keyOf = ({ channel, ref }: OrderKey): string => `${channel}/${ref}`;

/** One tenant's events, one after another in memory, so that where a batch ends makes no difference. */
async function applyBatch(ledger: Ledger<RawSql>, batch: readonly EventInBatch[]): Promise<void> {
  const refs = batch.map(({ orderEvent }) => orderEvent.ref);
  const stored = await loadOrders(ledger.db, ledger.tenantId, refs);
  await ledger.lockCustomers([
    ...batch.flatMap(
      ({ orderEvent }) => orderEvent.payment?.customerId ?? orderEvent.placedBy ?? [],
    ),
    ...stored.flatMap(({ customer }) => customer?.value ?? []),
    ...stored.flatMap(customersOf),
  ]);

  const known = new Map(stored.map((order) => [keyOf(order), order]));
  const changed = new Map<string, Order>();
  for (const { orderEvent, change } of batch) {
    const key = keyOf(orderEvent);
    const before = changed.get(key) ?? known.get(key) ?? emptyOrder(orderEvent);
    const after = enforce(applyEvent(before, orderEvent, ledger.programs, ledger.now));
    const { order, steps } = settle(after, ledger, Math.min(orderEvent.at, ledger.now));
    changed.set(key, order);
    ledger.record(steps, change);
  }

  await saveOrders(ledger.db, ledger, [...changed.values()]);
  await ledger.save();
}

/** Credits the payments since `since` that waited for these customers to enrol or be reactivated. */
export async function collectWaiting(
  ledger: Ledger,
  customerIds: readonly string[],
  since: Moment,
): Promise<void> {
  const waiting = await loadOrdersWaitingFor(ledger.db, ledger.tenantId, customerIds, since);
  await ledger.lockCustomers(waiting.flatMap(customersOf));
  const orders = waiting.map((known) => {
    const { order, steps } = settle(known, ledger);
    ledger.record(steps);
    return order;
  });
  await saveOrders(ledger.db, ledger, orders);
}

/** Turns what the ordering systems say, and what members claim, into points. */
@Injectable()
export class Earnings {
  constructor(private readonly writes: WritePath<Db>) {}

  follow<Event extends ReceivedEvent>(
    received: readonly Event[],
    toOrderEvent: (event: Event) => OrderEvent,
  ): Promise<void> {
    return this.writes.consumeAllInSql(received, async ({ events, changeFor }) => {
      const batch = events.map((event) => ({
        orderEvent: toOrderEvent(event),
        change: changeFor(event),
      }));
      const byTenant = Map.groupBy(batch, ({ change }) => change.origin.tenantId);
      // Every batch locks its tenants in the same order, so two cannot deadlock.
      for (const tenantId of [...byTenant.keys()].sort()) {
        const own = byTenant.get(tenantId) ?? [];
        if (own[0]) await applyBatch(await Ledger.openExclusively(own[0].change), own);
      }
    });
  }

  claim(caller: Caller, accountId: string, request: ClaimRequest): Promise<AccountView> {
    return this.writes.commit(caller, async (change) => {
      const ledger = await Ledger.openExclusively(change);
      const { db, tenantId } = ledger;
      const account = await ledger.lockOne(accountId);
      const namesakes = await loadOrders(db, tenantId, [request.order_ref]);
      const bill = namesakes.find(({ channel }) => channel === 'dine_in');
      const known = found(bill, 'loyalty.payment_not_found');
      await ledger.lockCustomers(customersOf(known));

      const which = { transactionRef: request.transaction_ref, amount: request.amount };
      const { order, steps } = enforce(claim(known, account, which, ledger));
      ledger.record(steps);
      await saveOrders(db, ledger, [order]);
      await ledger.save();
      return readAccount(db, tenantId, accountId, ledger.programs.current);
    });
  }
}
