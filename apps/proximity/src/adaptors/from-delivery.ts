import {
  deliveryAssigned,
  deliveryCancelled,
  deliveryConfirmed,
  deliveryCreated,
  deliveryFailed,
  deliveryReassigned,
} from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { type Assignment, saveAssignments } from '../store/assignments.js';
import type { Db } from '../store/database.js';

const ENDINGS = [deliveryConfirmed, deliveryFailed, deliveryCancelled];
const EVENTS = [deliveryCreated, deliveryAssigned, deliveryReassigned, ...ENDINGS];
type DeliveryEvent = Received<(typeof EVENTS)[number]>;

function toAssignment({ type, origin, payload }: DeliveryEvent): Assignment {
  return {
    tenantId: origin.tenantId,
    deliveryOrderId: payload.delivery_order_id,
    orderId: payload.order_id,
    driverId: 'driver_id' in payload ? payload.driver_id : null,
    open: !ENDINGS.some((ending) => ending.type === type),
    version: payload.version,
  };
}

/** Follows who drives each open order, because only that driver may prove it. */
@Controller()
export class FromDelivery {
  constructor(private readonly writes: WritePath<Db>) {}

  @ConsumesBatch(...EVENTS)
  follow(received: DeliveryEvent[]): Promise<void> {
    return this.writes.consumeAll(received, ({ db, events }) =>
      saveAssignments(db, events.map(toAssignment)),
    );
  }
}
