import { enforce } from '@doorstep/kernel';
import { type FleetJob, fleetJobRequested, fleetJobWithdrawn } from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { FleetJobCipher, readTenantSettings } from '@doorstep/service';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import { withDialable } from '../orders/domain/attention.js';
import { isOpen } from '../orders/domain/delivery-order.js';
import type { NewOrder } from '../orders/domain/details.js';
import { cancel } from '../orders/domain/lifecycle.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockLatestOrder } from '../orders/order-store.js';

function toOrder(legId: string, { customer_id, recipient, destination }: FleetJob): NewOrder {
  const { postal_code: postalCode, ...place } = destination;
  const customer = {
    customerId: customer_id,
    customerName: recipient.name,
    customerPhone: recipient.phone,
  };
  return { orderId: legId, isLeg: true, requiresProof: true, ...customer, ...place, postalCode };
}

/** The chain's own fleet takes a leg as a delivery order whose `order_id` is the leg's id. */
@Controller()
export class FromFulfillment {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly seal: FleetJobCipher,
  ) {}

  @Consumes(fleetJobRequested, fleetJobWithdrawn)
  follow(event: Received<typeof fleetJobRequested | typeof fleetJobWithdrawn>): Promise<void> {
    return this.writes.consume(event, async (change) => {
      const legId = event.payload.leg_id;
      const order = await lockLatestOrder(change, legId);
      const open = order && isOpen(order) ? order : null;
      if (event.type === 'fleet.job_requested') {
        const job = this.seal.open(change.origin.tenantId, legId, event.payload.sealed);
        const { country } = await readTenantSettings(change.db, change.origin.tenantId);
        if (!open) await this.changes.create(change, withDialable(toOrder(legId, job), country));
      } else if (open) {
        const reason = `The leg was withdrawn: ${event.payload.code}.`;
        const decision = cancel(open, reason, { at: event.occurredAt, now: new Date() });
        await this.changes.save(change, open, enforce(decision));
      }
    });
  }
}
