import { accept } from '@doorstep/kernel';
import {
  deliveryAssigned,
  deliveryReassigned,
  deliveryUnassigned,
  deliveryUpdated,
} from '@doorstep/messages';
import {
  type DeliveryOrder,
  isOpen,
  type OrderDecision,
  orderReference,
  revise,
  type Step,
  unchanged,
  wrongStatus,
} from './delivery-order.js';
import { publicDetails } from './details.js';

/** What an order sheds when its driver changes. The next plan makes a new forecast. */
function released({ driverId, pastDriverIds, alerts }: DeliveryOrder): Partial<DeliveryOrder> {
  return {
    pastDriverIds: driverId === null ? pastDriverIds : [...new Set([...pastDriverIds, driverId])],
    arrivedAt: null,
    dispatchNote: null,
    alerts: alerts.filter((alert) => alert !== 'needs_driver'),
  };
}

/** With no `tripId` it is a person's choice, and no trip's deadline can take it back. */
export function assign(
  before: DeliveryOrder,
  driverId: string,
  now: Date,
  tripId: string | null = null,
): OrderDecision {
  if (!isOpen(before)) return wrongStatus(before, 'assigned');
  const previous = before.driverId;
  if (previous === driverId) {
    if (before.tripId === tripId) return accept(unchanged(before));
    const order = revise(before, { tripId });
    return accept({
      order,
      facts: [deliveryUpdated.of({ ...publicDetails(order), changed: ['trip_id'] }, now)],
    });
  }
  const status = before.status === 'pending' ? 'assigned' : before.status;
  const order = revise(before, {
    ...released(before),
    status,
    driverId,
    tripId,
    assignedAt: now,
    inCheckout: false,
  });
  const payload = { ...orderReference(order), driver_id: driverId };
  const fact =
    previous === null
      ? deliveryAssigned.of(payload, now)
      : deliveryReassigned.of({ ...payload, previous_driver_id: previous }, now);
  return accept({ order, facts: [fact] });
}

/** Only an order that has not left can wait again. */
export function unassign(before: DeliveryOrder, now: Date): Step {
  const { status, driverId } = before;
  if (status !== 'assigned' || driverId === null) return unchanged(before);
  const order = revise(before, {
    ...released(before),
    status: 'pending',
    driverId: null,
    tripId: null,
    assignedAt: null,
  });
  return {
    order,
    facts: [deliveryUnassigned.of({ ...orderReference(order), previous_driver_id: driverId }, now)],
  };
}
