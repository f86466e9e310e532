import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

const topic = TOPICS.gateway;

export const ORDER_NUMBERS = ['chain_wide', 'per_location'] as const;

export const tenantSettings = z.object({
  tenant_id: z.guid(),
  time_zone: z.string(),
  currency: z.string(),
  country: z.string().nullable(),
  order_numbers: z.enum(ORDER_NUMBERS),
});

export const tenantCreated = defineEvent({
  type: 'tenant.created',
  topic,
  summary: 'The administrator added a tenant.',
  payload: z.object({
    tenant_id: z.guid(),
    name: z.string(),
    time_zone: z.string(),
    currency: z.string(),
  }),
  key: (payload) => payload.tenant_id,
});

export const tenantUpdated = defineEvent({
  type: 'tenant.updated',
  topic,
  summary: "A tenant's name or settings were changed.",
  payload: tenantSettings.extend({ name: z.string() }),
  key: (payload) => payload.tenant_id,
});

export const apiKeyCreated = defineEvent({
  type: 'api_key.created',
  topic,
  summary: 'A key was issued. The key itself is never published.',
  payload: z.object({ api_key_id: z.guid(), role: z.string(), subject: z.string().nullable() }),
  key: (payload) => payload.api_key_id,
});

export const apiKeyRevoked = defineEvent({
  type: 'api_key.revoked',
  topic,
  summary: 'A key was revoked.',
  payload: z.object({ api_key_id: z.guid() }),
  key: (payload) => payload.api_key_id,
});

export const notificationWebhookChanged = defineEvent({
  type: 'tenant.notification_webhook_changed',
  topic,
  summary: "An operator changed where customers' messages go.",
  payload: z.object({ tenant_id: z.guid(), host: z.string().nullable() }),
  key: (payload) => payload.tenant_id,
});

export const webhookEndpointChanged = defineEvent({
  type: 'webhook_endpoint.changed',
  topic,
  summary:
    'A webhook endpoint was added, changed or deleted. Its URL and secret are never published.',
  payload: z.object({
    endpoint_id: z.guid(),
    host: z.string(),
    change: z.enum(['created', 'updated', 'enabled', 'disabled', 'secret_rotated', 'deleted']),
  }),
  key: (payload) => payload.endpoint_id,
});

export const webhookReplayed = defineEvent({
  type: 'webhook_endpoint.replayed',
  topic,
  summary: 'An operator had messages posted again.',
  payload: z.object({ endpoint_id: z.guid(), count: z.int() }),
  key: (payload) => payload.endpoint_id,
});

export const enrolmentCodeIssued = defineEvent({
  type: 'api_key.enrolment_code_issued',
  topic,
  summary: "An operator made a one-time code for a driver's phone. The code is never published.",
  payload: z.object({ driver_id: z.string(), expires_at: z.iso.datetime() }),
  key: (payload) => payload.driver_id,
});

export const privacyRequestChanged = defineEvent({
  type: 'privacy.request_changed',
  topic,
  summary: "A person's data was exported, or is to be erased, or has been. It never says whose.",
  payload: z.object({
    request_id: z.guid(),
    change: z.enum(['exported', 'erasure_requested', 'erased']),
  }),
  key: (payload) => payload.request_id,
});

export const legalHoldChanged = defineEvent({
  type: 'privacy.hold_changed',
  topic,
  summary: 'A legal hold was placed or released.',
  payload: z.object({ hold_id: z.guid(), change: z.enum(['placed', 'released']) }),
  key: (payload) => payload.hold_id,
});

export const retentionSet = defineEvent({
  type: 'privacy.retention_set',
  topic,
  summary: 'The time for which personal data is kept changed.',
  payload: z.object({ tenant_id: z.guid(), days: z.int().nullable() }),
  key: (payload) => payload.tenant_id,
});

export const personalDataPurged = defineEvent({
  type: 'privacy.purged',
  topic,
  summary: 'Personal data that was past its time was purged.',
  payload: z.object({ tenant_id: z.guid(), count: z.int() }),
  key: (payload) => payload.tenant_id,
});
