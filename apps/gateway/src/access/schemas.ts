import { handle, text, timestamp } from '@doorstep/kernel';
import { CURVES } from '@doorstep/receipt';
import { z } from 'zod';
import type { ApiKey } from '../generated/client.js';
import { KEY_ROLES } from './domain/api-key.js';

export const rateLimit = z.int().min(0).max(1e9).nullish();

export const newApiKey = z.object({
  role: z.enum(KEY_ROLES),
  subject: handle.nullish().describe('The driver, location or provider that the key is bound to'),
  name: text(100).nullish().describe('A reminder of who holds the key'),
  rate_limit_per_minute: rateLimit.describe('0 is no limit'),
  tenant_id: z.guid().toLowerCase().nullish().describe('For the administrator'),
});
export type NewApiKey = z.output<typeof newApiKey>;

export const apiKeyView = z.object({
  id: z.guid(),
  tenant_id: z.guid(),
  role: z.string(),
  subject: z.string().nullable(),
  name: z.string().nullable(),
  rate_limit_per_minute: z.int().nullable(),
  created_at: timestamp,
  revoked_at: timestamp.nullable(),
});
export type ApiKeyView = z.output<typeof apiKeyView>;

export const issuedApiKey = apiKeyView.extend({ key: z.string().describe('Shown once') });
export type IssuedApiKey = z.output<typeof issuedApiKey>;

export function viewApiKey(key: ApiKey): ApiKeyView {
  return {
    id: key.id,
    tenant_id: key.tenantId,
    role: key.role,
    subject: key.subject,
    name: key.name,
    rate_limit_per_minute: key.rateLimitPerMinute,
    created_at: key.createdAt.toISOString(),
    revoked_at: key.revokedAt?.toISOString() ?? null,
  };
}

export const codeRequest = z.object({
  driver_id: handle,
  ttl_seconds: z.int().min(60).max(86_400).default(900),
});

export const issuedCode = z.object({
  code: z.string().describe('Shown once. The driver opens /driver#enrol=CODE, or types it there.'),
  driver_id: z.string(),
  expires_at: timestamp,
});

export const enrolment = z.object({
  code: z.string().max(100),
  public_key: z.string().max(130),
  curve: z.enum(CURVES),
});

export const enrolled = z.object({ driver_id: z.string(), key: z.string().describe('Shown once') });
