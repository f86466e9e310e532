import {
  deliveryAssigned,
  deliveryCancelled,
  deliveryConfirmed,
  deliveryCreated,
  deliveryFailed,
  deliveryReassigned,
  deliveryUnassigned,
  deliveryUpdated,
  linkRevoked,
  locationRecorded,
} from '@doorstep/messages';
import { Consumes, ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import {
  type AssignmentUpdate,
  type DetailsUpdate,
  saveAssignments,
  saveDetails,
  saveDriverPositions,
  type Sighting,
} from './assignment-store.js';

const ENDINGS = [deliveryConfirmed, deliveryFailed, deliveryCancelled];
const EVENTS = [
  deliveryCreated,
  deliveryUpdated,
  deliveryAssigned,
  deliveryReassigned,
  deliveryUnassigned,
  ...ENDINGS,
];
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

function toDetails({ origin, payload }: DeliveryEvent): DetailsUpdate[] {
  if (!('destination' in payload)) return [];
  const { latitude, longitude } = payload.destination;
  const place = latitude === null || longitude === null ? null : { latitude, longitude };
  const { delivery_order_id: deliveryOrderId, customer_id: customerId } = payload;
  return [{ tenantId: origin.tenantId, deliveryOrderId, customerId, place }];
}

/** An event of 0.1.0 has only its batch's newest point. */
function toSighting({ origin, payload }: Received<typeof locationRecorded>): Sighting {
  const { position = payload.newest, corrects = false } = payload;
  return {
    tenantId: origin.tenantId,
    deliveryOrderId: payload.delivery_order_id,
    place: position && { latitude: position.latitude, longitude: position.longitude },
    at: position?.recorded_at ?? null,
    corrects,
  };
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
      await saveDetails(db, events.flatMap(toDetails));
    });
  }

  /** Whoever held the old link may have a code on their screen. */
  @Consumes(linkRevoked)
  endSessions(event: Received<typeof linkRevoked>): Promise<void> {
    const { order_id: orderId, delivery_order_id: deliveryOrderId } = event.payload;
    const at = event.occurredAt;
    return this.writes.consume(event, async ({ db, origin: { tenantId } }) => {
      const open = {
        activatedBy: 'customer',
        completedAt: null,
        openedAt: { lte: at },
        expiresAt: { gt: at },
      };
      await db.session.updateMany({
        where: { tenantId, orderId, deliveryOrderId, ...open },
        data: { expiresAt: at },
      });
    });
  }

  @ConsumesBatch(locationRecorded)
  recordPositions(received: Received<typeof locationRecorded>[]): Promise<void> {
    return saveDriverPositions(this.db, received.map(toSighting));
  }
}
