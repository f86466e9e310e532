// Fields that several of this service's resources have.
import { formatMoney, money, text } from '@doorstep/kernel';
import { z } from 'zod';

/** A category or a condition. Tenants choose their own. */
export const slug = z
  .string()
  .regex(/^[a-z0-9_]{1,50}$/, 'must be 1 to 50 small letters, digits or underscores');

export const ownId = z.guid().toLowerCase();
export const amountText = money.transform(formatMoney);
export const flag = z.enum(['true', 'false']).transform((value) => value === 'true');

export const position = z.object({
  latitude: z.number().min(-90).max(90),
  longitude: z.number().min(-180).max(180),
});
export const circle = position.extend({ radius_metres: z.number().min(1).max(1_000_000) });
export const address = z.object({
  street: text(200),
  city: text(100),
  postal_code: text(20).nullable().default(null),
});

export function iso(at: Date | null): string | null {
  return at?.toISOString() ?? null;
}

/** The part of a query that takes one page, newest first. */
export function newestFirst(query: { limit: number }): { orderBy: { id: 'desc' }; take: number } {
  return { orderBy: { id: 'desc' }, take: query.limit + 1 };
}

export const byId = (row: { id: string }): string => row.id;

export const READERS = ['operator', 'auditor', 'partner'] as const;
export const WRITERS = ['operator', 'partner'] as const;
