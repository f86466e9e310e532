import type { RefusalTable } from '@doorstep/service';

export const refusals: RefusalTable = {
  'recipient.not_found': { status: 404, message: 'There is no such recipient.' },
  'recipient.already_verified': { status: 409, message: 'The recipient is verified already.' },
  'recipient.too_many_codes': {
    status: 429,
    message: 'A recipient gets {limit} codes an hour. Try again in {retry_after} s.',
  },
  'recipient.no_code': {
    status: 409,
    message: 'No code is waiting: it has expired, was used, or has no tries left. Send a new one.',
  },
  'recipient.code_wrong': {
    status: 422,
    field: 'code',
    message: 'The code is wrong. Tries left: {tries_left}.',
  },
  'consent.not_found': { status: 404, message: 'The recipient has no such consent.' },
  'consent.revoked': { status: 409, message: 'The consent was revoked. Grant a new one.' },
  'consent.empty_period': {
    status: 400,
    field: 'valid_until',
    message: 'valid_until must be after valid_from.',
  },
  'consent.too_many': {
    status: 409,
    message: 'A recipient can hold {limit} consents. Revoke one first.',
  },

  'provider.not_found': { status: 404, message: 'There is no such provider.' },
  'provider.too_many': { status: 409, message: 'A tenant can have {limit} providers.' },
  'provider.fleet_exists': {
    status: 409,
    field: 'kind',
    message: 'The tenant already has its fleet as a provider.',
  },
  'provider.no_sandbox': {
    status: 409,
    message: 'The provider needs a sandbox_url to be certified.',
  },
  'provider.fleet_has_no_webhooks': {
    status: 409,
    message: 'The fleet is reached through Delivery, so it has no URLs or keys.',
  },
  'provider.wrong_stage': {
    status: 409,
    message:
      'A provider that is {stage} cannot be {move}. The order is profile, certification, launch.',
  },
  'provider.profile_incomplete': {
    status: 400,
    message: 'The profile of a {kind} provider needs {what}.',
  },
  'provider.certification_running': {
    status: 409,
    message: 'A certification is running. Wait for its report.',
  },
  'provider.certification_not_found': {
    status: 404,
    message: 'The provider has no such certification.',
  },
  'provider.too_many_keys': {
    status: 409,
    message:
      'Only {limit} keys can overlap. Rotate with overlap_seconds 0, or wait for one to expire.',
  },

  'callback.not_found': { status: 404, message: 'The provider has no such callback.' },
  'callback.address_not_allowed': {
    status: 403,
    message: "The address {address} is not among the provider's allowed_addresses.",
  },
  'callback.headers_missing': {
    status: 401,
    message: 'Sign the request: send webhook-id, webhook-timestamp and webhook-signature.',
  },
  'callback.stale': {
    status: 401,
    message: 'webhook-timestamp is more than 300 s from now. Sign afresh for each attempt.',
  },
  'callback.signature_invalid': {
    status: 401,
    message: "No signature matches the body's bytes and a key of this provider.",
  },
  'callback.id_mismatch': {
    status: 400,
    field: 'event_id',
    message: 'event_id must be the same as webhook-id.',
  },
  'callback.not_your_leg': {
    status: 404,
    message: 'This provider was not given the leg {leg_id}.',
  },

  'handoff.already_completed': {
    status: 409,
    message: 'The leg has been handed over, and its code is spent.',
  },
  'handoff.not_under_way': { status: 409, message: 'Do not hand this leg over: {state}.' },
  'handoff.proof_required': {
    status: 409,
    message: 'This leg is handed over with a doorstep proof, not a code.',
  },
  'handoff.locked': {
    status: 409,
    message: 'Too many wrong codes. An operator has been alerted, and can send a new one.',
  },
  'handoff.code_missing': { status: 422, field: 'code', message: "Send the recipient's code." },
  'handoff.code_wrong': {
    status: 422,
    field: 'code',
    message: 'The code is wrong. Tries left: {tries_left}.',
  },
  'handoff.outside_geofence': {
    status: 422,
    field: 'position',
    message: 'Send a position within 150 m of the destination.',
  },
  'handoff.conditions_unmet': {
    status: 422,
    field: 'conditions_met',
    message: "Confirm each of the consent's conditions.",
  },

  'request.not_found': { status: 404, message: 'There is no such fulfillment request.' },
  'request.already_open': {
    status: 409,
    field: 'order_id',
    message: 'The order {order_id} already has an open fulfillment request.',
  },
  'request.no_payment_provider': {
    status: 409,
    message:
      'No live payment provider takes {currency} for these amounts and has room under its cap. Launch one, or try `doorstep simulate provider --kind payment`.',
  },
  'leg.not_found': { status: 404, message: 'There is no such leg.' },
  'leg.already_delivered': {
    status: 409,
    message: 'The leg has been handed over, and cannot be cancelled.',
  },
  'exception.not_found': { status: 404, message: 'There is no such exception.' },
  'exception.already_resolved': { status: 409, message: 'The exception has been resolved.' },
  'exception.action_not_possible': {
    status: 409,
    field: 'action',
    message: '{action} does not fit a leg that is {status} and whose payment is {payment}.',
  },
  'exception.refund_out_of_range': {
    status: 409,
    field: 'amount',
    message: 'A refund must be above zero and at most {most}.',
  },
};
