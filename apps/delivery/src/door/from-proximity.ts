import { proofVerified, workFlagged } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import { confirmByProof, type DoorstepProof } from './domain/handover.js';

type ProofEvent = Received<typeof proofVerified>;

function toProof({ payload }: ProofEvent): DoorstepProof {
  return {
    id: payload.proof_event_id,
    driverId: payload.dp_id,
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
          orderId: { in: events.map((event) => event.payload.order_id) },
        },
        select: { id: true },
      });
      const orders = await lockOrders(
        db,
        tenantIds,
        named.map((order) => order.id),
      );
      orders.sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime());
      const attempts = Map.groupBy(orders, (order) => `${order.tenantId}/${order.orderId}`);

      for (const event of events) {
        const proof = toProof(event);
        const own = attempts.get(`${event.origin.tenantId}/${event.payload.order_id}`) ?? [];
        const at = own.findLastIndex((order) => order.createdAt <= proof.provenAt);
        const before = own[at];
        if (!before) continue;
        const step = confirmByProof(before, proof, new Date());
        const isFlag = step.facts.some(({ type }) => type === workFlagged.type);
        if (isFlag && (await wasFlagged(db, before.id, proof))) continue;
        own[at] = (await this.changes.save(changeFor(event), before, step)).order;
      }
    });
  }
}
