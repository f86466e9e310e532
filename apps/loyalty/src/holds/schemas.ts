import { text, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { points, pointsRequest } from '../accounts/schemas.js';
import { holdStatus } from './hold-store.js';

export const holdRequest = pointsRequest.extend({
  reason: text(200).optional(),
  ttl_seconds: z.int().min(1).max(86_400).default(900),
});
export type HoldRequest = z.output<typeof holdRequest>;

// Strict, because a misspelt `points` would spend the whole hold.
export const captureRequest = z.strictObject({
  points: points.optional().describe('All of the hold unless set. The rest is released.'),
});
export type CaptureRequest = z.output<typeof captureRequest>;

export const holdQuery = pageQuery(z.guid()).extend({ status: holdStatus.optional() });
export type HoldQuery = z.output<typeof holdQuery>;

export const holdView = z.object({
  id: z.guid(),
  account_id: z.guid(),
  status: holdStatus,
  points: z.int(),
  captured_points: z.int(),
  reason: z.string().nullable(),
  order_ref: z.string().nullable(),
  expires_at: timestamp,
});
export type HoldView = z.output<typeof holdView>;
