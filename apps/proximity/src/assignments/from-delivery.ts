import {
  deliveryAssigned,
  deliveryCancelled,
  deliveryConfirmed,
  deliveryCreated,
  deliveryFailed,
  deliveryReassigned,
  deliveryUpdated,
  locationRecorded,
} from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import {
  type AssignmentUpdate,
  type PlaceUpdate,
  saveAssignments,
  saveDestinations,
  saveDriverPositions,
} from './assignment-store.js';

const ENDINGS = [deliveryConfirmed, deliveryFailed, deliveryCancelled];
const EVENTS = [deliveryCreated, deliveryUpdated, deliveryAssigned, deliveryReassigned, ...ENDINGS];
type DeliveryEvent = Received<(typeof EVENTS)[number]>;

function toAssignment({ type, origin, payload }: DeliveryEvent): AssignmentUpdate[] {
  if (type === deliveryUpdated.type) return [];
  return [
    {
      tenantId: origin.tenantId,
      deliveryOrderId: payload.delivery_order_id,
      orderId: payload.order_id,
      driverId: 'driver_id' in payload ? payload.driver_id : null,
      open: !ENDINGS.some((ending) => ending.type === type),
      version: payload.version,
    },
  ];
}

function toDestination({ origin, payload }: DeliveryEvent): PlaceUpdate[] {
  if (!('destination' in payload)) return [];
  const { latitude, longitude } = payload.destination;
  const place = latitude === null || longitude === null ? null : { latitude, longitude };
  return [{ tenantId: origin.tenantId, deliveryOrderId: payload.delivery_order_id, place }];
}

/** Follows who drives each order, since only they may prove it, and where it is bound. */
@Controller()
export class FromDelivery {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  @ConsumesBatch(...EVENTS)
  follow(received: DeliveryEvent[]): Promise<void> {
    return this.writes.consumeAll(received, async ({ db, events }) => {
      await saveAssignments(db, events.flatMap(toAssignment));
      await saveDestinations(db, events.flatMap(toDestination));
    });
  }

  @ConsumesBatch(locationRecorded)
  recordPositions(received: Received<typeof locationRecorded>[]): Promise<void> {
    const sightings = received.map(({ origin, payload: { delivery_order_id, newest } }) => ({
      tenantId: origin.tenantId,
      deliveryOrderId: delivery_order_id,
      place: { latitude: newest.latitude, longitude: newest.longitude },
      at: newest.recorded_at,
    }));
    return saveDriverPositions(this.db, sightings);
  }
}
