import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { checkResults } from './harness.js';

export const report = z.object({
  id: z.guid(),
  provider_id: z.guid(),
  status: z.enum(['running', 'passed', 'failed']),
  checks: checkResults,
  created_at: timestamp,
  finished_at: timestamp.nullable(),
});
export type Report = z.output<typeof report>;
