import { PLATFORM_TENANT } from '@doorstep/kernel';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';

export const ROLES = [
  'admin',
  'operator',
  'auditor',
  'partner',
  'driver',
  'location',
  'provider',
  'customer',
  'anonymous',
] as const;
export type Role = (typeof ROLES)[number];

/** What a customer's link token reaches, as Delivery says at the time of the request. */
export const linkScope = z.object({
  orderId: z.string(),
  customerId: z.string().nullable(),
  open: z.boolean(),
  /** An order id can be used again. These bound the time in which it meant this delivery. */
  since: z.string(),
  until: z.string().nullable(),
  /** Another delivery was open under the same order id during this one. */
  shared: z.boolean().optional(),
});

export const principal = z.object({
  role: z.enum(ROLES),
  keyId: z.string(),
  /** The one driver, location, provider or delivery that the key is bound to. */
  subject: z.string().nullable(),
  tenantId: z.string(),
  timeZone: z.string(),
  currency: z.string(),
  /** Whose phone numbers need no country code. */
  country: z.string().nullish(),
  link: linkScope.optional(),
});

/** Who is calling, as the gateway established it. */
export type Principal = Readonly<z.output<typeof principal>>;

export function platformPrincipal(role: 'admin' | 'anonymous'): Principal {
  const tenant = { tenantId: PLATFORM_TENANT, timeZone: 'UTC', currency: 'USD' };
  return { role, keyId: role, subject: null, ...tenant };
}

/** True unless the key is bound to a subject other than this one. */
export function mayActFor(caller: Principal, subject: string | null): boolean {
  return caller.subject === null || caller.subject === subject;
}

export interface Identifier {
  /** Throws a refusal if the request may not go any further. */
  identify(request: FastifyRequest): Principal | Promise<Principal>;
}
