import { handle, instant, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import type { Shift } from '../generated/client.js';
import { point } from '../orders/commands.js';
import { statusOf } from './domain/shift.js';

const SHIFT_STATUSES = ['scheduled', 'on', 'ended'] as const;

export const newShift = z.object({
  location_ids: z
    .array(handle)
    .min(1)
    .max(100)
    .transform((ids) => [...new Set(ids)]),
  starts_at: instant.nullish().describe('Now unless given'),
  ends_at: instant.nullish().describe('Unless given, when someone ends it, or after 24 hours'),
});
export type NewShift = z.output<typeof newShift>;

export const shiftQuery = pageQuery(z.guid()).extend({
  driver_id: handle.optional(),
  location_id: handle.optional(),
  status: z.enum(SHIFT_STATUSES).optional(),
});
export type ShiftQuery = z.output<typeof shiftQuery>;

export const positions = z.object({ points: z.array(point).min(1).max(500) });
export type Positions = z.output<typeof positions>;

export const shiftView = z
  .object({
    id: z.guid(),
    driver_id: z.string(),
    location_ids: z.array(z.string()),
    status: z.enum(SHIFT_STATUSES),
    starts_at: timestamp,
    ends_at: timestamp.nullable(),
    cashed_up_at: timestamp.nullable(),
    position: z
      .object({ latitude: z.number(), longitude: z.number(), recorded_at: timestamp })
      .nullable()
      .describe('The newest that can be true. Null unless the shift is on.'),
  })
  .meta({ id: 'Shift' });
export type ShiftView = z.output<typeof shiftView>;

export function viewShift(shift: Shift): ShiftView {
  const { latitude, longitude, seenAt } = shift;
  const status = statusOf(shift, new Date());
  const isSeen = status === 'on' && latitude !== null && longitude !== null && seenAt !== null;
  return {
    id: shift.id,
    driver_id: shift.driverId,
    location_ids: shift.locationIds,
    status,
    starts_at: shift.startsAt.toISOString(),
    ends_at: shift.endsAt?.toISOString() ?? null,
    cashed_up_at: shift.cashedUpAt?.toISOString() ?? null,
    position: isSeen ? { latitude, longitude, recorded_at: seenAt.toISOString() } : null,
  };
}
