import type { RefusalTable } from '@doorstep/service';
import type { KeyRefusal } from './access/domain/api-key.js';

const keyRules: RefusalTable<KeyRefusal> = {
  'api_key.subject_required': {
    status: 400,
    field: 'subject',
    message: 'A {role} key is bound to one {role}. Send its id as the subject.',
  },
  'api_key.subject_not_allowed': {
    status: 400,
    field: 'subject',
    message: 'The role {role} covers the whole tenant. Leave the subject out.',
  },
  'api_key.limit_too_high': {
    status: 403,
    field: 'rate_limit_per_minute',
    message: 'Only the administrator can lift a rate limit, or set one above {limit}.',
  },
};

export const refusals: RefusalTable = {
  ...keyRules,
  key_invalid: { status: 401, message: 'The API key is unknown or has been revoked.' },
  rate_limited: {
    status: 429,
    message: 'The limit of {limit} requests a minute is used up. Try again in {retry_after} s.',
  },
  too_many_streams: {
    status: 429,
    message: 'A key can have {limit} streams open. Close one first.',
  },
  service_not_deployed: { status: 404, message: 'This installation does not run {service}.' },
  link_invalid: {
    status: 401,
    message: 'The link token is unknown, or its delivery is long over.',
  },
  'notification_webhook.not_found': { status: 404, message: 'No notification webhook is set.' },
  'enrolment.code_invalid': {
    status: 403,
    field: 'code',
    message: 'The code is wrong, used or expired. Ask the dispatcher for a new one.',
  },
  'erasure.not_found': { status: 404, message: 'There is no such erasure.' },
  'privacy.order_ambiguous': {
    status: 409,
    field: 'order_id',
    message:
      'Several customers have this order_id. Name the customer, or give a delivery_order_id.',
  },
  'legal_hold.not_found': { status: 404, message: 'There is no such legal hold.' },
  'webhook.not_found': { status: 404, message: 'There is no such webhook endpoint.' },
  'webhook.message_not_found': { status: 404, message: 'The endpoint has no such message.' },
  'webhook.disabled': { status: 409, message: 'The endpoint is disabled. Enable it first.' },
  'webhook.mixed_formats': {
    status: 400,
    field: 'jdispatch',
    message: 'An endpoint takes either events or jDispatch receipts. Add another endpoint.',
  },
  'webhook.too_many': {
    status: 409,
    message: 'A tenant can have {limit} endpoints. Delete one first.',
  },
  'tenant.not_found': { status: 404, message: 'There is no such tenant.' },
  'api_key.not_found': { status: 404, message: 'There is no such API key.' },
  'api_key.tenant_required': {
    status: 400,
    field: 'tenant_id',
    message: 'The administrator belongs to no tenant. Say in tenant_id whose key this is.',
  },
};
