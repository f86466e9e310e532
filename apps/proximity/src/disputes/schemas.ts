import { text, timestamp } from '@doorstep/kernel';
import { DISPUTE_OUTCOMES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import type { Dispute } from '../generated/client.js';
import { deliveryOrderId } from '../sessions/schemas.js';

const status = z.enum(['open', 'resolved']);

export const newDispute = z.object({
  order_id: text(128),
  delivery_order_id: deliveryOrderId,
  proof_event_id: z
    .guid()
    .nullish()
    .describe("The order's latest proof unless given. It may have none."),
  reason: text(2000),
});
export type NewDispute = z.output<typeof newDispute>;

export const newComment = z.object({ text: text(2000) });

export const resolution = z.object({ outcome: z.enum(DISPUTE_OUTCOMES), note: text(2000) });
export type Resolution = z.output<typeof resolution>;

export const disputeQuery = pageQuery(z.guid()).extend({
  status: status.optional(),
  order_id: text(128).optional(),
});
export type DisputeQuery = z.output<typeof disputeQuery>;

export const disputeView = z
  .object({
    id: z.guid(),
    order_id: z.string(),
    proof_event_id: z.guid().nullable(),
    status,
    outcome: z.enum(DISPUTE_OUTCOMES).nullable(),
    comments: z
      .array(z.object({ role: z.string(), text: z.string(), at: timestamp }))
      .describe(
        'From the reason that opened it to the note that closed it. The customer sees all.',
      ),
    opened_at: timestamp,
    resolved_at: timestamp.nullable(),
  })
  .meta({ id: 'Dispute' });
export type DisputeView = z.output<typeof disputeView>;

export function viewDispute(row: Dispute): DisputeView {
  return disputeView.parse({
    ...row,
    order_id: row.orderId,
    proof_event_id: row.proofId,
    status: row.resolvedAt ? 'resolved' : 'open',
    opened_at: row.openedAt.toISOString(),
    resolved_at: row.resolvedAt?.toISOString() ?? null,
  });
}
