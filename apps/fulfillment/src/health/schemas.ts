import { timestamp } from '@doorstep/kernel';
import { PROVIDER_STAGES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { MEASURES } from './domain/signals.js';

export const KEPT_DAYS = 90;

export const period = z.object({
  hours: z.coerce
    .number()
    .int()
    .min(1)
    .max(KEPT_DAYS * 24)
    .default(24)
    .describe('How far back to look'),
});

export const healthQuery = pageQuery(z.guid()).extend(period.shape);
export type HealthQuery = z.output<typeof healthQuery>;

export const healthView = z.object({
  provider_id: z.guid(),
  name: z.string(),
  stage: z.enum(PROVIDER_STAGES),
  failing_since: timestamp.nullable().describe('Since when it has taken no call'),
  last_problem: z.string().nullable().describe('Of the newest call that waits for a retry'),
  measures: z.record(z.enum(MEASURES), z.number().nullable()),
});
export type HealthView = z.output<typeof healthView>;
