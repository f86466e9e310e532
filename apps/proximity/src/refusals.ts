import type { RefusalTable } from '@doorstep/service';
import type { KeyRefusal } from './keys/domain/driver-key.js';
import type { ProofRefusal } from './proofs/domain/proof.js';
import type { LinkRefusal } from './sessions/domain/link.js';

type LookUp = 'driver_key.not_found' | 'session.not_found' | 'proof.not_found';

const core: RefusalTable<
  KeyRefusal | LinkRefusal | ProofRefusal | LookUp | 'driver_key.not_yours' | 'order.ambiguous'
> = {
  'driver_key.not_on_curve': {
    status: 400,
    field: 'public_key',
    message:
      'The public key is not a point on {curve}. Check the key, and the curve that you name.',
  },
  'driver_key.already_registered': {
    status: 409,
    message: 'The driver {dp_id} already has another key. Rotate or revoke it.',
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
  'order.ambiguous': {
    status: 409,
    field: 'delivery_order_id',
    message: 'Several open delivery orders have the order_id {order_id}. Add a delivery_order_id.',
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
    message:
      "The token is not this session's. Scan the customer's code again; {tries_left} tries are left.",
  },
  'proof.not_the_orders_driver': {
    status: 403,
    message: 'Only the driver who is assigned to this order can prove its delivery.',
  },
  'driver.blocked': { status: 403, message: 'The driver {dp_id} is blocked. Ask an operator.' },
  'driver_key.revoked': {
    status: 403,
    message: "The device's key was revoked. Enrol the device again.",
  },
  'driver_key.ended': {
    status: 409,
    field: 'public_key',
    message: 'This key was {status}, and cannot be used again. Make a new one.',
  },
  'driver_key.enrol_again': {
    status: 403,
    message:
      "This API key is older than the revocation of the driver's device key. Ask an operator for a new one.",
  },
  'driver_key.rotation_unsigned': {
    status: 400,
    field: 'signature',
    message: 'Sign "{message}" with the present key.',
  },
  'session.locked': {
    status: 409,
    message: 'The session took too many wrong codes. Ask the customer to open a new one.',
  },
  'proof.time_outside_session': {
    status: 400,
    field: 'signed_blob',
    message:
      'The signed time is not within the session, which ran from {opened_at} to {expires_at}.',
  },
  'proof.window_closed': {
    status: 410,
    message: 'The proof was signed too long ago. Ask an operator to confirm the order.',
  },
  'proof.counter_required': {
    status: 400,
    field: 'signed_blob',
    message: 'An offline proof must sign a counter that rises with each proof.',
  },
  'proof.counter_used': {
    status: 409,
    field: 'signed_blob',
    message: 'This key has signed another proof with the counter {counter}.',
  },
  'policy.not_met': { status: 409, message: 'A proof of this order needs {needs}.' },
  'policy.too_far': {
    status: 409,
    message: 'The device was {distance_metres} m from the customer. Come within {limit_metres} m.',
  },
};

export const refusals: RefusalTable = {
  ...core,
  'driver_key.too_many_nonces': {
    status: 409,
    message: 'A key can hold {limit} unused offline nonces. Use those that it has.',
  },
  'customer_key.not_found': { status: 404, message: 'This customer has no such key.' },
  'customer_key.no_more': {
    status: 409,
    message:
      'This caller can give a customer {limit} key(s). Sign with one that they have, or have the restaurant remove it.',
  },
  'co_signature.invalid': {
    status: 400,
    field: 'signature',
    message: 'It is not accepted: {fault}.',
  },
  'evidence.no_consent': {
    status: 403,
    message: 'The customer has not allowed photos or signatures for this order.',
  },
  'evidence.order_required': {
    status: 400,
    field: 'order_id',
    message: 'Say in ?order_id= or ?session_id= whose consent covers this file.',
  },
  'evidence.too_large': { status: 413, message: 'A file can have {limit} bytes. Scale it down.' },
  'evidence.not_an_image': { status: 415, message: 'Send the bytes of a JPEG, PNG or WebP image.' },
  'evidence.too_many': { status: 409, message: 'An order can have {limit} files.' },
  'evidence.not_found': { status: 404, message: 'No such file is kept.' },
  'flag.not_found': { status: 404, message: 'There is no such flag.' },
  'flag.reviewed': { status: 409, message: 'The flag is already {status}.' },
  'dispute.not_found': { status: 404, message: 'There is no such dispute.' },
  'dispute.already_open': {
    status: 409,
    message: 'The order has an open dispute. Comment on that.',
  },
  'dispute.resolved': { status: 409, message: 'The dispute is resolved. Open a new one.' },
  'dispute.too_many_comments': { status: 409, message: 'A dispute can have {limit} comments.' },
};
