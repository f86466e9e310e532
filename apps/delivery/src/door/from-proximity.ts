import { withoutInvisibles } from '@doorstep/kernel';
import { proofVerified, workFlagged } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import { hasDriven } from '../orders/domain/delivery-order.js';
import { flag } from '../orders/domain/flags.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrders, withOrderIds } from '../orders/order-store.js';
import { confirmByProof, type DoorstepProof } from './domain/handover.js';
import { type NamedProof, provenOrders } from './domain/proven-order.js';

type ProofEvent = Received<typeof proofVerified>;

const keyOf = (tenantId: string, orderId: string): string =>
  `${tenantId}/${withoutInvisibles(orderId)}`;

function toProof({ payload }: ProofEvent): NamedProof {
  return {
    id: payload.proof_event_id,
    driverId: payload.dp_id,
    deliveryOrderId: payload.delivery_order_id,
    customerId: payload.customer_id,
    provenAt: new Date(payload.offline ? payload.signed_at : payload.received_at),
  };
}

/** Proximity may announce a proof again, and an operator is to review it only once. */
async function wasFlagged(db: Db, deliveryOrderId: string, proof: DoorstepProof): Promise<boolean> {
  const details = { path: ['work_id'], equals: proof.id };
  return (await db.historyEntry.count({ where: { deliveryOrderId, details } })) > 0;
}

@Controller()
export class FromProximity {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
  ) {}

  /** A proof may name an order that Delivery never had. One query passes over all of those. */
  @ConsumesBatch(proofVerified)
  confirm(received: ProofEvent[]): Promise<void> {
    return this.writes.consumeAll(received, async ({ db, events, changeFor }) => {
      const tenantIds = [...new Set(events.map((event) => event.origin.tenantId))];
      const named = await db.deliveryOrder.findMany({
        where: {
          tenantId: { in: tenantIds },
          ...withOrderIds(events.map((event) => withoutInvisibles(event.payload.order_id))),
        },
        select: { id: true },
      });
      const orders = await lockOrders(
        db,
        tenantIds,
        named.map((order) => order.id),
      );
      orders.sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime());
      const attempts = Map.groupBy(orders, (order) => keyOf(order.tenantId, order.orderId));

      for (const event of events) {
        const proof = toProof(event);
        const own = attempts.get(keyOf(event.origin.tenantId, event.payload.order_id)) ?? [];
        const fitting = provenOrders(own, proof).filter((order) =>
          hasDriven(order, proof.driverId),
        );
        const work = { work: 'proof', work_id: proof.id, driver_id: proof.driverId };
        for (const before of fitting) {
          const step =
            fitting.length > 1
              ? flag(before, { ...work, code: 'delivery.proof_fits_several' }, proof.provenAt)
              : confirmByProof(before, proof, new Date());
          const isFlag = step.facts.some(({ type }) => type === workFlagged.type);
          if (isFlag && (await wasFlagged(db, before.id, proof))) continue;
          own[own.indexOf(before)] = (
            await this.changes.save(changeFor(event), before, step)
          ).order;
        }
      }
    });
  }
}
