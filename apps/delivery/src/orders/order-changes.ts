import { enforce, newId, Refused } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { projectTrip } from '../figures/projection.js';
import { SellerReceipts } from '../jdispatch/seller-receipts.js';
import { noticesOf, postMessages } from '../messages/message-store.js';
import { leaveRun } from '../runs/run-store.js';
import { applyQueue, mayUnblockQueue, type Operation, type Queued } from '../sync/domain/queue.js';
import { loadWaiting, saveOperations } from '../sync/operation-store.js';
import { CustomerNotices } from '../tracking/customer-notices.js';
import { loadTrail } from '../trails/trail-store.js';
import { noteAcceptance } from '../trips/trip-store.js';
import { withQuote, withRestaurant } from '../zones/order-terms.js';
import { flagFor } from './domain/attention.js';
import {
  type Attention,
  combineSteps,
  type DeliveryOrder,
  type Step,
} from './domain/delivery-order.js';
import { createOrder, type NewOrder } from './domain/details.js';
import { assign } from './domain/assignment.js';
import { lockNumber, sharingOf } from './order-numbers.js';
import { insertOrders, lockOrders, updateOrder } from './order-store.js';

function clashWith({ orderId, locationId }: DeliveryOrder): Attention {
  const where = locationId === null ? '' : `, at ${locationId}`;
  const detail = `Another customer's open order has the number ${orderId} too${where}. Check whose food is whose.`;
  return { code: 'order_number_clash', field: null, detail };
}

/**
 * Every change to a delivery order but a plain batch of points ends here, inside its caller's
 * transaction. So whichever way an order moves on, the work that waited for it is applied and the
 * customer is told.
 */
@Injectable()
export class OrderChanges {
  constructor(
    private readonly notices: CustomerNotices,
    private readonly receipts: SellerReceipts,
  ) {}

  /** An `order_id` that is taken is refused, unless the order comes from a system that cannot be told. */
  async create(
    change: Change<Db>,
    details: NewOrder,
    ifTaken: 'refuse' | 'flag' = 'refuse',
  ): Promise<DeliveryOrder> {
    const [{ tenantId }, now] = [change.origin, new Date()];
    const taken = (): Refused =>
      new Refused('delivery.already_open', { order_id: details.orderId });
    await lockNumber(change, details.orderId);
    const whole = await withRestaurant(change, null, await withQuote(change, details));
    const created = createOrder(whole, { id: newId(), tenantId, now });
    const { isShared, rivals } = await sharingOf(change, created.order);
    if (rivals.length > 0 && ifTaken === 'refuse') throw taken();

    let step: Step = { ...created, order: { ...created.order, sharesOrderId: isShared } };
    for (const rival of await lockOrders(change.db, [tenantId], rivals)) {
      step = combineSteps(step, flagFor(step.order, clashWith(rival), now));
      await this.save(change, rival, flagFor(rival, clashWith(step.order), now));
    }
    if ((await insertOrders(change, [step])).length === 0) throw taken();
    this.notices.send(change, null, step.order);
    return step.order;
  }

  /**
   * Creates many orders at once, assigned to a driver whom the caller tells. An `order_id` that has
   * an open delivery order is left out of the answer.
   */
  async createFor(
    change: Change<Db>,
    driverId: string,
    batch: readonly NewOrder[],
  ): Promise<DeliveryOrder[]> {
    const [{ tenantId }, now] = [change.origin, new Date()];
    const steps = batch.map((details) => {
      const created = createOrder(details, { id: newId(), tenantId, now });
      return combineSteps(created, enforce(assign(created.order, driverId, now)));
    });
    const orders = await insertOrders(change, steps);
    for (const order of orders) this.notices.send(change, null, order);
    return orders;
  }

  /** `before` must be locked. `uploaded` joins the operations that were waiting for the order. */
  async save(
    change: Change<Db>,
    before: DeliveryOrder,
    step: Step,
    uploaded: readonly Queued[] = [],
  ): Promise<{ order: DeliveryOrder; operations: Operation[] }> {
    if (step.facts.length === 0 && uploaded.length === 0) return { order: before, operations: [] };
    const apply = async (queue: readonly Queued[]): Promise<ReturnType<typeof applyQueue>> => {
      const needsTrail = queue.some(({ command }) => command.needsTrail);
      const trail = needsTrail
        ? [...(step.points ?? []), ...(await loadTrail(change.db, before))]
        : [];
      return applyQueue(step.order, queue, { now: new Date(), newId, trail: () => trail });
    };
    let worked = await apply(uploaded);
    if (mayUnblockQueue(before, worked.step.order)) {
      const waiting = await loadWaiting(change, before.id);
      if (waiting.length > 0) worked = await apply([...waiting, ...uploaded]);
    }
    const whole = combineSteps(step, worked.step);
    await updateOrder(change, whole);
    await saveOperations(change, worked.operations);
    if (before.driverId !== null && before.driverId !== whole.order.driverId) {
      await leaveRun(change, before.id);
    }
    const { tripId, status } = whole.order;
    const hasLeft = before.status === 'assigned' && !['assigned', 'cancelled'].includes(status);
    if (tripId !== null && hasLeft) await noteAcceptance(change, tripId);
    await postMessages(change, noticesOf(before, whole.order));
    if (whole.order.version !== before.version) await projectTrip(change, whole.order);
    this.notices.send(change, before, whole.order);
    this.receipts.send(change, before, whole.order);
    return { order: whole.order, operations: worked.operations };
  }
}
