import { newId } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { Message } from '../generated/client.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';

export type Draft = Pick<Message, 'driverId' | 'kind' | 'text'> &
  Partial<Pick<Message, 'deliveryOrderId' | 'runId'>>;

/** As the change commits, a trigger gives each its position and wakes the streams. */
export async function postMessages(
  { db, origin: { tenantId } }: Change<Db>,
  drafts: readonly Draft[],
): Promise<Omit<Message, 'position'>[]> {
  const blank = { tenantId, deliveryOrderId: null, runId: null, sentAt: new Date(), readAt: null };
  const data = drafts.map((draft) => ({ ...blank, ...draft, id: newId() }));
  if (data.length > 0) await db.message.createMany({ data });
  return data;
}

/** What its drivers must be told of a change to an order. */
export function noticesOf(before: DeliveryOrder, after: DeliveryOrder): Draft[] {
  const notice = (driverId: string | null, kind: Draft['kind'], news: string): Draft[] =>
    driverId === null
      ? []
      : [{ driverId, kind, text: `Order ${after.orderId} ${news}.`, deliveryOrderId: after.id }];
  if (before.driverId !== after.driverId) {
    return [
      ...notice(
        before.driverId,
        'work_withdrawn',
        after.driverId === null ? 'is no longer yours' : 'has passed to another driver',
      ),
      ...notice(after.driverId, 'work_assigned', 'is yours'),
    ];
  }
  if (before.status === after.status) return [];
  if (after.atCounter)
    return notice(after.driverId, 'work_withdrawn', 'was received at the counter');
  return after.status === 'cancelled'
    ? notice(after.driverId, 'work_cancelled', 'is cancelled')
    : [];
}
