import { DISPATCH_MODES } from '@doorstep/messages';
import { z } from 'zod';
import type { Db } from '../database.js';
import { DEFAULT_POLICY, type Policy } from './domain/snapshot.js';

export const policy = z.object({
  mode: z
    .enum(DISPATCH_MODES)
    .describe('Whether the planner leaves orders alone, suggests trips, or assigns them'),
  answer_seconds: z
    .int()
    .min(1)
    .max(3600)
    .describe('How long a driver has to accept an automatic trip'),
  pickup_minutes: z.number().min(0).max(60).describe("A driver's time at the counter"),
  dropoff_minutes: z.number().min(0).max(60).describe("A driver's time at a door"),
});

export async function readPolicy(db: Db, tenantId: string): Promise<Policy> {
  const row = await db.dispatchPolicy.findUnique({ where: { tenantId } });
  return row ? policy.parse(row.policy) : DEFAULT_POLICY;
}
