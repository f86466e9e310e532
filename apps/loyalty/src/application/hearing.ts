import { enforce } from '@doorstep/kernel';
import type { Claimable, RawSql, Slices } from '@doorstep/messaging';
import { settle } from '../domain/earning.js';
import { customersOf, hear, type News, type Order, type OrderKey } from '../domain/order.js';
import { unheardOf } from '../domain/order.js';
import { insertOrders, loadOrders, saveOrders } from '../store/order-store.js';
import type { Books } from './books.js';
import { slicesOf } from './streams.js';

export interface Heard extends Claimable {
  readonly news: News;
}

/** What is new in a slice, and the orders that it speaks of. */
interface Slice {
  readonly fresh: readonly Heard[];
  readonly stored: readonly Order[];
}

/** Enough to make up for a statement's own cost, and few enough to stay in the processor's cache. */
export const SLICE_EVENTS = 250;

const keyOf = ({ channel, ref }: OrderKey): string => `${channel}/${ref}`;

/** For work that is awaited later. Until then, its failure must not end the process. */
function underWay<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/**
 * Hears one tenant's news in one transaction, one event after another, so that where a batch ends
 * makes no difference. While a slice is worked out, the database writes the one before it and
 * reads for the one after.
 */
export class Hearing {
  private readonly writes: Promise<unknown>[] = [];
  /** What the last slice left. The next one's orders were read before these were written. */
  private latest = new Map<string, Order>();

  /** The books must be open exclusively. */
  constructor(
    private readonly books: Books<RawSql>,
    private readonly slices: Slices,
  ) {}

  async hearAll(all: Iterable<Heard>): Promise<void> {
    let waiting: Promise<Slice> | undefined;
    for (const heard of slicesOf(all, SLICE_EVENTS)) {
      const next = underWay(this.read(heard));
      if (waiting) this.workOut(await waiting);
      waiting = next;
    }
    if (waiting) this.workOut(await waiting);
    await Promise.all([...this.writes, this.books.close()]);
  }

  /** Claims the events, loads their orders, and locks every account that they or the news can touch. */
  private async read(heard: readonly Heard[]): Promise<Slice> {
    const { books } = this;
    const refs = heard.map(({ news }) => news.ref);
    const named = heard.map(({ news }) => news.payment?.customerId ?? news.placedBy);
    const [fresh, stored] = await Promise.all([
      this.slices.claim(heard),
      loadOrders(books.db, books.tenantId, refs),
      books.lockCustomers(named.filter((id) => id != null)),
    ]);
    const placers = stored.flatMap(({ customer }) => customer?.value ?? []);
    await books.lockCustomers([...placers, ...stored.flatMap(customersOf)]);
    return { fresh, stored };
  }

  private workOut({ fresh, stored }: Slice): void {
    const { books, latest } = this;
    const read = new Map(stored.map((order) => [keyOf(order), order]));
    const [changed, added] = [new Map<string, Order>(), new Map<string, Order>()];
    for (const { news, origin } of fresh) {
      const key = keyOf(news);
      const saved = latest.get(key) ?? read.get(key);
      const orders = saved ? changed : added;
      const before = orders.get(key) ?? saved ?? unheardOf(news);
      const told = enforce(hear(before, news, books.programs, books.now));
      const { order, steps } = settle(told, books, Math.min(news.at, books.now));
      orders.set(key, order);
      books.record(steps, this.slices.changeFor(origin));
    }
    const writing = Promise.all([
      insertOrders(books.db, books, [...added.values()]),
      saveOrders(books.db, books, [...changed.values()]),
      books.flush(),
    ]);
    this.writes.push(underWay(writing));
    for (const [key, order] of changed) added.set(key, order);
    this.latest = added;
  }
}
