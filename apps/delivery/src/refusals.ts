import type { RefusalTable } from '@doorstep/service';
import type { AttemptRefusal } from './attempts/domain/attempts.js';
import { dispatchRefusals } from './dispatch-refusals.js';
import type { OrderRefusal } from './orders/domain/delivery-order.js';

type StoreRefusal =
  | 'driver.not_found'
  | 'driver.already_exists'
  | 'delivery.not_found'
  | 'delivery.already_open'
  | 'delivery.already_delivered'
  | 'delivery.unknown_pickup'
  | 'delivery.not_signed'
  | 'run.not_found'
  | 'run.unknown_stop'
  | 'run.stop_ended'
  | 'run.stop_left_out'
  | 'run.pickup_too_late'
  | 'run.too_long'
  | 'customer.not_found'
  | 'link.not_found'
  | 'link.revoked'
  | 'link.expired';

export const refusals: RefusalTable<OrderRefusal | AttemptRefusal | StoreRefusal> = {
  ...dispatchRefusals,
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
    message: 'Only an operator can waive a proof or a signature.',
  },
  'delivery.already_paid': {
    status: 409,
    message: 'The order is {status}, and its payment is already recorded.',
  },
  'delivery.amount_required': {
    status: 400,
    field: 'amount',
    message: 'The order has no amount_due, so the payment needs an amount.',
  },
  'delivery.already_retried': { status: 409, message: 'It has been tried again already, as {id}.' },
  'delivery.not_retriable': { status: 409, message: 'It cannot be tried again, since {cause}.' },
  'delivery.too_many_issues': {
    status: 409,
    message: 'A delivery order holds at most {limit} issues.',
  },
  'delivery.signature_required': {
    status: 409,
    message:
      'This delivery requires a recipient_name and signature_strokes. Without them, an operator can confirm it with an override_reason.',
  },
  'delivery.unknown_line': {
    status: 400,
    field: 'lines',
    message: 'There is no line {line}: the invoice has {lines}.',
  },
  'delivery.line_exceeded': {
    status: 400,
    field: 'lines',
    message: 'Line {line} is for {invoiced}, and no more can be confirmed.',
  },
  'delivery.already_delivered': {
    status: 409,
    message: 'The order {order_id} has been delivered already.',
  },
  'delivery.unknown_pickup': {
    status: 400,
    field: 'pickup_id',
    message: 'The pickup_id must be the id of a delivery order whose kind is pickup.',
  },
  'delivery.not_signed': { status: 404, message: 'The delivery order has no drawn signature.' },
  'run.not_found': { status: 404, message: 'There is no such run.' },
  'run.unknown_stop': {
    status: 400,
    field: 'delivery_order_ids',
    message: 'There is no delivery order {id} for this run.',
  },
  'run.stop_ended': {
    status: 409,
    field: 'delivery_order_ids',
    message: 'The delivery order {id} is {status}. Leave it out.',
  },
  'run.stop_left_out': {
    status: 409,
    field: 'delivery_order_ids',
    message: 'The open stop {id} is missing. Name every open stop.',
  },
  'run.pickup_too_late': {
    status: 409,
    field: 'delivery_order_ids',
    message: 'The pickup {id} must come before its drop-off.',
  },
  'run.too_long': {
    status: 409,
    message: 'At most {limit} open stops can be put in order. Split the run.',
  },
  'customer.not_found': { status: 404, message: "The branch's address book has no such customer." },
  'link.not_found': { status: 404, message: 'There is no such link. Check that it is whole.' },
  'link.revoked': {
    status: 410,
    message: 'This link has been replaced. Use the newest one that you were sent.',
  },
  'link.expired': { status: 410, message: 'The delivery is over, and its link has expired.' },
};
