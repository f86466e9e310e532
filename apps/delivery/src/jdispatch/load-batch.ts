import { CODES } from '@doorstep/jdispatch';
import { accept } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { receiveAtCounter } from '../door/domain/handover.js';
import type { Customer } from '../generated/client.js';
import { withDialable } from '../orders/domain/attention.js';
import {
  type DeliveryOrder,
  type OrderDecision,
  unchanged,
} from '../orders/domain/delivery-order.js';
import type { NewOrder } from '../orders/domain/details.js';
import { cancel, cancelBySeller } from '../orders/domain/lifecycle.js';
import type { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import { insertRun } from '../runs/run-store.js';
import { countryOf, findCustomers, isSameAddress, keyOf } from './address-book.js';
import type { Addition, Batch, DeliveryEntry } from './entries.js';

const { conditionFailed } = CODES;
const PULLED_BACK = 'Pulled back by the seller';

type Attempt = Pick<DeliveryOrder, 'id' | 'orderId' | 'status' | 'cancelledBySeller'>;

/** Returns the id of the new run or, if nothing was added, that of the first delivery's. */
export async function loadBatch(
  change: Change<Db>,
  changes: OrderChanges,
  { additions, endings }: Batch,
  country: string | null,
): Promise<string> {
  const [firstEnded] = await end(change, changes, endings);
  const [first] = additions;
  if (first) return add(change, changes, first, { additions, country });
  const stop = await change.db.runStop.findFirst({
    where: { tenantId: change.origin.tenantId, deliveryOrderId: firstEnded },
  });
  return stop?.runId ?? 'Done.';
}

/** The delivery orders of the entries' invoices, oldest first. */
async function attemptsAt(
  { db, origin }: Change<Db>,
  entries: readonly DeliveryEntry[],
): Promise<Attempt[]> {
  if (entries.length === 0) return [];
  return db.deliveryOrder.findMany({
    where: { tenantId: origin.tenantId, orderId: { in: entries.map(({ orderId }) => orderId) } },
    select: { id: true, orderId: true, status: true, cancelledBySeller: true },
    orderBy: { closedAt: { sort: 'asc', nulls: 'last' } },
  });
}

/** The last of each `order_id`. */
function latestOf(attempts: readonly Attempt[]): Map<string, Attempt> {
  return new Map(attempts.map((attempt) => [attempt.orderId, attempt]));
}

function decideEnding(
  order: DeliveryOrder,
  status: DeliveryEntry['status'],
  now: Date,
): OrderDecision {
  if (status === 'C') return cancelBySeller(order, now);
  const isSoAlready =
    status === 'R' ? order.atCounter : order.status === 'cancelled' || order.status === 'failed';
  if (isSoAlready) return accept(unchanged(order));
  return status === 'R'
    ? receiveAtCounter(order, now)
    : cancel(order, PULLED_BACK, { at: now, now });
}

async function end(
  change: Change<Db>,
  changes: OrderChanges,
  endings: readonly DeliveryEntry[],
): Promise<string[]> {
  const latest = latestOf(await attemptsAt(change, endings));
  const ids = [...latest.values()].map(({ id }) => id);
  const locked = await lockOrders(change.db, [change.origin.tenantId], ids);
  const orders = new Map(locked.map((order) => [order.orderId, order]));
  const [now, ended]: [Date, string[]] = [new Date(), []];
  for (const { at, status, orderId } of endings) {
    const order = orders.get(orderId);
    if (!order) throw at.failure(conditionFailed, 'Invoice', 'was never dispatched');
    ended.push(order.id);
    const decision = decideEnding(order, status, now);
    if (!decision.accepted) {
      throw at.failure(
        conditionFailed,
        'Status',
        `${status} does not apply to a delivery that is ${order.status}`,
      );
    }
    await changes.save(change, order, decision.value);
  }
  return ended;
}

async function add(
  change: Change<Db>,
  changes: OrderChanges,
  first: Addition,
  { additions, country }: Pick<Batch, 'additions'> & { country: string | null },
): Promise<string> {
  const [{ db }, { tenantId }] = [change, change.origin];
  const drivers = await db.driver.findMany({
    where: {
      tenantId,
      id: { in: [...new Set(additions.map((each) => each.driverId))] },
      removedAt: null,
    },
  });
  const customers = await findCustomers(
    change,
    additions.map(({ branchId, customerId }) => ({ branchId, id: customerId })),
  );
  const finished = latestOf(
    (await attemptsAt(change, additions)).filter(
      ({ status, cancelledBySeller }) => status === 'delivered' || cancelledBySeller,
    ),
  );

  const batch = additions.map((entry) => {
    const { at, driverId, customerId, branchId } = entry;
    if (!drivers.some(({ id }) => id === driverId)) {
      throw at.failure(
        conditionFailed,
        'DriverID',
        `${driverId} is not known. Send a jdDriver first, and then this under a new DocID`,
      );
    }
    if (driverId !== first.driverId) {
      throw at.failure(
        conditionFailed,
        'DriverID',
        `must be ${first.driverId}: a document is one driver's batch`,
      );
    }
    const customer = customers.get(keyOf({ branchId, id: customerId }));
    if (!customer) {
      throw at.failure(
        conditionFailed,
        'CustomerID',
        `${customerId} is not known at branch ${branchId}. Send a jdCustomer first, and then this under a new DocID`,
      );
    }
    const before = finished.get(entry.orderId);
    if (before) {
      throw at.failure(
        conditionFailed,
        'Invoice',
        `was ${before.status === 'delivered' ? 'delivered' : 'cancelled'}, and cannot be dispatched again`,
      );
    }
    return withDialable(toNewOrder(entry, customer), countryOf(customer, country));
  });

  const orders = await changes.createFor(change, first.driverId, batch);
  const taken = additions.find(({ orderId }, at) => orders[at]?.orderId !== orderId);
  if (taken)
    throw taken.at.failure(
      conditionFailed,
      'Invoice',
      'is out for delivery. Pull it back with Status D first',
    );
  return (await insertRun(change, first.driverId, orders)).id;
}

function toNewOrder(
  { orderId, branchId, override, terms, problems }: Addition,
  customer: Customer,
): NewOrder {
  const [street, city] = [override?.street ?? customer.street, override?.city ?? customer.city];
  // The customer's postal code and coordinates would lead to the wrong door anywhere else.
  const home = isSameAddress(customer, { street, city }) ? customer : null;
  return {
    ...terms,
    problems,
    orderId,
    locationId: branchId,
    customerId: customer.id,
    customerName: customer.name,
    customerPhone: customer.phone,
    street,
    city,
    region: override?.region ?? customer.region,
    postalCode: override?.postalCode ?? home?.postalCode,
    latitude: home?.latitude,
    longitude: home?.longitude,
  };
}
