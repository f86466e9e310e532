import { money, text, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { flag, iso, ownId, slug } from '../fields.js';
import type { Leg, LegException } from '../generated/client.js';
import { ACTIONS } from '../legs/domain/leg.js';
import { orderQuery } from '../requests/schemas.js';
import { legView, viewLeg } from '../requests/views.js';

export const exceptionQuery = orderQuery.extend({
  provider_id: ownId.optional(),
  leg_id: ownId.optional(),
  code: slug.optional(),
  open: flag.optional(),
});
export type ExceptionQuery = z.output<typeof exceptionQuery>;

export const resolution = z.object({
  action: z.enum(ACTIONS),
  amount: money.optional().describe('Of a refund. All that is left, unless given.'),
  note: text(500).optional(),
});
export type Resolution = z.output<typeof resolution>;

export const exceptionView = z.object({
  id: z.guid(),
  code: z.string(),
  leg: legView,
  action: z.string().nullable().describe('Null while it is open, or if it passed by itself'),
  note: z.string().nullable(),
  raised_at: timestamp,
  resolved_at: timestamp.nullable(),
});
export type ExceptionView = z.output<typeof exceptionView>;

export function viewException({
  id,
  code,
  leg,
  action,
  note,
  raisedAt,
  resolvedAt,
}: LegException & { leg: Leg }): ExceptionView {
  return {
    id,
    code,
    leg: viewLeg(leg),
    action,
    note,
    raised_at: raisedAt.toISOString(),
    resolved_at: iso(resolvedAt),
  };
}
