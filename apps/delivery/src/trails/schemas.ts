import { handle, instant, timestamp } from '@doorstep/kernel';
import { DOUBTS } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';

const whole = z
  .string()
  .regex(/^-?\d{1,9}$/)
  .transform(Number);

const words = z.string().transform((cursor): unknown => cursor.split(' '));

export const trailQuery = pageQuery(words.pipe(z.tuple([instant, whole, whole, handle])), {
  defaultLimit: 1000,
  maxLimit: 1000,
});
export type TrailQuery = z.output<typeof trailQuery>;

const doubt = z.enum(DOUBTS).optional();

export const pointView = z.object({
  latitude: z.number(),
  longitude: z.number(),
  recorded_at: timestamp,
  driver_id: z.string(),
  doubt: doubt.describe('Why it cannot be true. Such a point counts for nothing.'),
});
export type PointView = z.output<typeof pointView>;

export const historyView = z.object({
  type: z.string().describe("The event's type"),
  details: z.unknown().describe("The event's payload"),
  actor_role: z.string(),
  occurred_at: timestamp,
  received_at: timestamp,
  doubt: doubt.describe('Why `occurred_at` cannot be true. The figures leave it out.'),
});
export type HistoryView = z.output<typeof historyView>;

export const operationQuery = pageQuery(
  z
    .string()
    .regex(/^\d{1,9}$/)
    .transform(Number),
);
