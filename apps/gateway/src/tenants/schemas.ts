import { clearable, country, currency, text, timestamp, timeZone } from '@doorstep/kernel';
import { ORDER_NUMBERS } from '@doorstep/messages';
import { z } from 'zod';
import { rateLimit } from '../access/schemas.js';
import type { Tenant } from '../generated/client.js';
import { localeOf } from './locale.js';

const homeCountry = clearable(country).describe(
  'Whose phone numbers need no country code. Told from the time zone or the currency unless given.',
);
const orderNumbers = z
  .enum(ORDER_NUMBERS)
  .describe('`per_location` if two locations can give the same number to different online orders');

export const newTenant = z.object({
  name: text(200),
  time_zone: timeZone.nullish().describe('UTC unless given'),
  currency: currency.nullish().describe('USD unless given'),
  country: homeCountry,
  order_numbers: orderNumbers.optional(),
  rate_limit_per_minute: rateLimit.describe('For the operator key in the answer. 0 is no limit.'),
});
export type NewTenant = z.output<typeof newTenant>;

export const tenantChanges = z.object({
  name: text(200).optional(),
  time_zone: timeZone.optional(),
  country: homeCountry,
  order_numbers: orderNumbers.optional(),
});
export type TenantChanges = z.output<typeof tenantChanges>;

export const tenantView = z.object({
  id: z.guid(),
  name: z.string(),
  time_zone: z.string(),
  currency: z.string(),
  country: z.string().nullable(),
  order_numbers: orderNumbers,
  created_at: timestamp,
});
export type TenantView = z.output<typeof tenantView>;

export const createdTenant = tenantView.extend({ operator_key: z.string().describe('Shown once') });
export type CreatedTenant = z.output<typeof createdTenant>;

export function viewTenant(tenant: Tenant): TenantView {
  const { timeZone, currency, country } = localeOf(tenant);
  return {
    id: tenant.id,
    name: tenant.name,
    time_zone: timeZone,
    currency,
    country,
    order_numbers: tenant.orderNumbers,
    created_at: tenant.createdAt.toISOString(),
  };
}
