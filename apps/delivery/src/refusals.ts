import type { RefusalTable } from '@doorstep/service';
import type { OrderRefusal } from './orders/domain/delivery-order.js';

type StoreRefusal =
  | 'driver.not_found'
  | 'driver.already_exists'
  | 'delivery.not_found'
  | 'delivery.already_open'
  | 'link.not_found'
  | 'link.expired';

export const refusals: RefusalTable<OrderRefusal | StoreRefusal> = {
  'driver.not_found': { status: 404, message: 'There is no driver {driver_id}.' },
  'driver.already_exists': {
    status: 409,
    field: 'id',
    message: 'There is already a driver {driver_id}.',
  },
  'delivery.not_found': { status: 404, message: 'There is no such delivery order.' },
  'delivery.already_open': {
    status: 409,
    field: 'order_id',
    message: 'The order {order_id} already has an open delivery order.',
  },
  'delivery.wrong_status': {
    status: 409,
    message: 'A delivery order that is {status} cannot be {action}.',
  },
  'delivery.proof_required': {
    status: 409,
    message:
      'This delivery requires a doorstep proof. Without one, an operator can confirm it with an override_reason.',
  },
  'delivery.override_not_allowed': {
    status: 403,
    field: 'override_reason',
    message: 'Only an operator can waive a proof.',
  },
  'delivery.already_paid': {
    status: 409,
    message: 'The order is {status}, and its payment is already recorded.',
  },
  'delivery.too_many_issues': {
    status: 409,
    message: 'A delivery order holds at most {limit} issues.',
  },
  'link.not_found': { status: 404, message: 'There is no such link. Check that it is whole.' },
  'link.expired': { status: 410, message: 'The delivery is over, and its link has expired.' },
};
