import { proofVerified } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../../store/database.js';
import { confirmByProof, type DoorstepProof } from '../domain/delivery-order.js';
import { findOpenOrders, lockOrder, saveOrder } from '../store/order-store.js';

type ProofEvent = Received<typeof proofVerified>;

function toProof({ payload }: ProofEvent): DoorstepProof {
  const { proof_event_id: id, order_id: orderId, dp_id: driverId } = payload;
  return { id, orderId, driverId, provenAt: new Date(payload.received_at) };
}

@Controller()
export class FromProximity {
  constructor(private readonly writes: WritePath<Db>) {}

  /** A proof may name an order that Delivery never had. One query passes over all of those. */
  @ConsumesBatch(proofVerified)
  confirm(received: ProofEvent[]): Promise<void> {
    return this.writes.consumeAll(received, async ({ db, events, changeFor }) => {
      const orderIds = events.map((event) => event.payload.order_id);
      const tenantIds = events.map((event) => event.origin.tenantId);
      const open = await findOpenOrders(db, orderIds, tenantIds);
      const ids = new Map(open.map((order) => [`${order.tenantId}/${order.orderId}`, order.id]));

      for (const event of events) {
        const [proof, change] = [toProof(event), changeFor(event)];
        const id = ids.get(`${event.origin.tenantId}/${proof.orderId}`);
        const order = id && (await lockOrder(change, id));
        if (order) await saveOrder(change, confirmByProof(order, proof));
      }
    });
  }
}
