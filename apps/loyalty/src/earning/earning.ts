import { enforce } from '@doorstep/kernel';
import { type Change, type RawSql, type ReceivedEvent, WritePath } from '@doorstep/messaging';
import { type Caller, readTenantSettings } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { AccountView } from '../accounts/schemas.js';
import { readAccount } from '../accounts/views.js';
import type { Db } from '../database.js';
import { Ledger } from '../ledger/ledger.js';
import type { Moment } from '../program/domain/period.js';
import { billToClaim, claim } from './domain/claims.js';
import { settle } from './domain/earning.js';
import {
  applyEvent,
  customersOf,
  type Order,
  type OrderEvent,
  type OrderKey,
} from './domain/order.js';
import { mayBeOfEarlierOrder, SameNumber } from './domain/same-number.js';
import { loadOrders, loadOrdersAt, loadOrdersWaitingFor, saveOrders } from './order-store.js';
import type { ClaimRequest } from './schemas.js';

interface EventInBatch {
  readonly orderEvent: OrderEvent;
  readonly change: Change<RawSql>;
}

const keyOf = ({ channel, ref }: OrderKey): string => `${channel}/${ref}`;

/** One tenant's events, one after another in memory, so that where a batch ends makes no difference. */
async function applyBatch(ledger: Ledger<RawSql>, batch: readonly EventInBatch[]): Promise<void> {
  const { db, tenantId } = ledger;
  const events = batch.map(({ orderEvent }) => orderEvent);
  const isOnlinePerLocation =
    events.some(({ channel }) => channel === 'online') &&
    (await readTenantSettings(db, tenantId)).orderNumbers === 'per_location';
  const isPerLocation = ({ channel }: OrderKey): boolean =>
    channel === 'dine_in' || isOnlinePerLocation;
  const isLocated = (event: OrderEvent): boolean =>
    event.locationId !== null && isPerLocation(event) && !mayBeOfEarlierOrder(event);
  const stored = [
    ...(await loadOrdersAt(db, tenantId, events.filter(isLocated))),
    ...(await loadOrders(
      db,
      tenantId,
      events.filter((event) => !isLocated(event)).map(({ ref }) => ref),
    )),
  ];
  await ledger.lockCustomers([
    ...batch.flatMap(
      ({ orderEvent }) => orderEvent.payment?.customerId ?? orderEvent.placedBy ?? [],
    ),
    ...stored.flatMap(({ customer }) => customer?.value ?? []),
    ...stored.flatMap(customersOf),
  ]);

  const known = Map.groupBy(stored, keyOf);
  const numbers = new Map<string, SameNumber>();
  for (const { orderEvent: event, change } of batch) {
    const key = keyOf(event);
    const orders = numbers.get(key) ?? new SameNumber(event, known.get(key) ?? []);
    numbers.set(key, orders);
    const settleOne = (unsettled: Order): void => {
      const { order, steps } = settle(unsettled, ledger, Math.min(event.at, ledger.now));
      orders.put(order);
      ledger.record(steps, change);
    };
    const before = enforce(orders.find(event, isPerLocation(event)));
    settleOne(enforce(applyEvent(before, event, ledger.programs, ledger.now)));
    // Another order may have given this one a refund that it had been counting.
    for (const other of orders.unsettled) settleOne(other);
  }

  await saveOrders(
    db,
    ledger,
    [...numbers.values()].flatMap(({ changed }) => changed),
  );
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
      const stored = await loadOrders(db, tenantId, [request.order_ref]);
      const bills = new SameNumber(
        { channel: 'dine_in', ref: request.order_ref },
        stored.filter(({ channel }) => channel === 'dine_in'),
      );
      bills.separate();

      const { transaction_ref: transactionRef, amount, location_id: locationId } = request;
      const which = { transactionRef, amount, locationId };
      const bill = enforce(billToClaim(bills.all, account, which));
      await ledger.lockCustomers(customersOf(bill));
      const { order, steps } = enforce(claim(bill, account, which, ledger));
      ledger.record(steps);
      bills.put(order);
      await saveOrders(db, ledger, bills.changed);
      await ledger.save();
      return readAccount(db, tenantId, accountId, ledger.programs.current);
    });
  }
}
