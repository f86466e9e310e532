import { isId } from '@doorstep/kernel';
import {
  deliveryCancelled,
  deliveryConfirmed,
  deliveryDispatched,
  deliveryFailed,
  driverArrived,
  proofVerified,
} from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { ProviderCaller } from '../calls/provider-caller.js';
import { Database, type Db } from '../database.js';
import type { Input, ProviderInput } from './domain/leg.js';
import { partOf } from './leg-store.js';
import { Sagas } from './sagas.js';

const EVENTS = [
  deliveryDispatched,
  driverArrived,
  deliveryConfirmed,
  deliveryFailed,
  deliveryCancelled,
  proofVerified,
];
type DoorEvent = Received<(typeof EVENTS)[number]>;

/** Offline work arrives late, so the status counts and not the type. */
function toInput(
  { type, payload }: Exclude<DoorEvent, { type: 'proof.verified' }>,
  from: string,
): ProviderInput | null {
  switch (payload.status) {
    case 'pending':
    case 'assigned':
      return null;
    case 'in_transit':
      return type === 'delivery.arrived'
        ? { type: 'arrived', from }
        : { type: 'dispatched', from, driverId: null };
    case 'delivered':
      return {
        type: 'fleet_delivered',
        from,
        proofEventId: 'proof_event_id' in payload ? payload.proof_event_id : null,
      };
    case 'failed':
    case 'cancelled':
      return { type: 'failed', from };
  }
}

/** Follows the fleet's deliveries, and doorstep proofs. Both name a leg as their `order_id`. */
@Controller()
export class FromDoorstep {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly sagas: Sagas,
    private readonly providerCaller: ProviderCaller,
  ) {}

  /** Most deliveries are no leg. One query passes over all of those, and nothing is written. */
  @ConsumesBatch(...EVENTS)
  async follow(events: DoorEvent[]): Promise<void> {
    const ids = events.map(({ payload }) => payload.order_id).filter(isId);
    if (ids.length === 0) return;
    const legs = await this.db.leg.findMany({
      where: { id: { in: ids } },
      select: { id: true, tenantId: true, request: { select: { correlationId: true } } },
    });
    for (const event of events) {
      const { tenantId } = event.origin;
      const leg = legs.find(
        (each) => each.id === event.payload.order_id && each.tenantId === tenantId,
      );
      if (!leg) continue;
      await this.writes.consume(
        { ...event, origin: { ...event.origin, ...leg.request } },
        async (change) => {
          const held = await this.sagas.lock(change, leg.id);
          let input: Input | null;
          if (event.type === 'proof.verified') {
            input = {
              type: 'proof',
              proofEventId: event.payload.proof_event_id,
              driverId: event.payload.dp_id,
            };
          } else {
            const fleet = await change.db.provider.findFirst({
              where: { tenantId, kind: 'fleet' },
            });
            const ofFleet =
              fleet && partOf(held.row, fleet.id) === 'chosen' ? toInput(event, fleet.id) : null;
            input = ofFleet && { type: 'provider', input: ofFleet };
          }
          if (input) await this.sagas.apply(change, held, input);
        },
      );
      this.providerCaller.wake();
    }
  }
}
