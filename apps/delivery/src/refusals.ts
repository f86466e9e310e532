import type { RefusalTable } from '@doorstep/service';
import type { OrderRefusal } from './orders/domain/delivery-order.js';

type StoreRefusal =
  'driver.not_found' | 'driver.already_exists' | 'delivery.not_found' | 'delivery.already_open';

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
};
