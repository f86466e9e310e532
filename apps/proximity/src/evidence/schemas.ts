import { text, timestamp } from '@doorstep/kernel';
import { readEvidenceAddress } from '@doorstep/receipt';
import { z } from 'zod';
import { deliveryOrderId } from '../sessions/schemas.js';

const orderId = text(128);

export const ofOrder = z.object({ order_id: orderId, delivery_order_id: deliveryOrderId });
export type OfOrder = z.output<typeof ofOrder>;

export const consent = ofOrder.extend({ granted: z.boolean() });
export type Consent = z.output<typeof consent>;

export const uploadQuery = z.object({
  order_id: orderId
    .optional()
    .describe('A driver with only one open order that has consent may leave both out'),
  delivery_order_id: deliveryOrderId,
  session_id: z.guid().optional(),
});
export type UploadQuery = z.output<typeof uploadQuery>;

export const address = z.string().transform(readEvidenceAddress).pipe(z.string());

export const evidenceView = z
  .object({
    hash: z.string().describe('`sha256:HEX`, for the driver to sign'),
    cid: z.string(),
    order_id: z.string(),
    media_type: z.string(),
    size: z.int(),
    uploaded_at: timestamp,
  })
  .meta({ id: 'Evidence' });
export type EvidenceView = z.output<typeof evidenceView>;
