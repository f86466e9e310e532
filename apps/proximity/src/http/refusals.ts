import type { RefusalTable } from '@doorstep/service';
import type { KeyRefusal } from '../domain/driver-key.js';
import type { LinkRefusal } from '../domain/link.js';
import type { ProofRefusal } from '../domain/proof.js';

type LookUp = 'driver_key.not_found' | 'session.not_found' | 'proof.not_found';

export const refusals: RefusalTable<
  KeyRefusal | LinkRefusal | ProofRefusal | LookUp | 'driver_key.not_yours'
> = {
  'driver_key.not_on_curve': {
    status: 400,
    field: 'public_key',
    message:
      'The public key is not a point on {curve}. Check the key, and the curve that you name.',
  },
  'driver_key.already_registered': {
    status: 409,
    message: 'The driver {dp_id} already has another key.',
  },
  'driver_key.not_yours': {
    status: 403,
    field: 'dp_id',
    message: 'This API key belongs to another driver than {dp_id}.',
  },
  'driver_key.not_found': {
    status: 404,
    field: 'dp_id',
    message: 'The driver {dp_id} has no key. Register one at /api/v1/dp/register.',
  },
  'link.other_order': {
    status: 403,
    field: 'order_id',
    message: 'This link is for another order.',
  },
  'link.other_customer': {
    status: 403,
    field: 'customer_id',
    message: 'Send the customer_id that /api/v1/tracking shows.',
  },
  'link.delivery_over': { status: 409, message: 'The delivery is over, so it needs no code.' },
  'session.not_found': { status: 404, message: 'There is no such session.' },
  'session.completed': { status: 409, message: 'The session already has its proof.' },
  'session.expired': {
    status: 410,
    message: 'The session expired at {expired_at}. Ask the customer to open a new one.',
  },
  'proof.not_found': { status: 404, message: 'There is no such proof.' },
  'proof.signature_invalid': {
    status: 400,
    field: 'signed_blob',
    message: "The signature does not match the message and the driver's registered key.",
  },
  'proof.message_mismatch': {
    status: 400,
    field: 'signed_blob',
    message: 'The signed {field} is not that of this submission and its session.',
  },
  'proof.nonce_invalid': {
    status: 400,
    field: 'signed_blob',
    message:
      'The nonce is used up, or was not issued to this driver for this session. Draw a new one.',
  },
  'proof.nonce_expired': {
    status: 400,
    field: 'signed_blob',
    message: 'The nonce has expired. Draw a new one and sign again.',
  },
  'proof.time_implausible': {
    status: 400,
    field: 'signed_blob',
    message:
      "The signed time is more than {limit_seconds} s from the server's, which is {server_time}. " +
      "Set the device's clock and sign again.",
  },
  'proof.token_wrong': {
    status: 400,
    field: 'signed_blob',
    message: "The token is not this session's. Scan the customer's code again.",
  },
  'proof.not_the_orders_driver': {
    status: 403,
    message: 'Only the driver who is assigned to this order can prove its delivery.',
  },
};
