import { linkRevoked } from '@doorstep/messages';
import {
  type DeliveryOrder,
  orderReference,
  revise,
  type Step,
} from '../../orders/domain/delivery-order.js';

/** The order gets another link, and every earlier one stops working. */
export function revokeLink(before: DeliveryOrder, now: Date): Step {
  const order = revise(before, { linkVersion: before.linkVersion + 1 });
  return { order, facts: [linkRevoked.of(orderReference(order), now)] };
}
