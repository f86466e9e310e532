import { isLocated } from '@doorstep/dispatch';
import { handle, timestamp } from '@doorstep/kernel';
import { DELIVERY_STATUSES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { degrees } from '../orders/commands.js';
import { isOpen, STOP_KINDS } from '../orders/domain/delivery-order.js';
import { directionsUrl } from '../orders/views.js';
import { type LoadedRun, MAX_STOPS } from './run-store.js';

const stopIds = z
  .array(z.guid().toLowerCase())
  .min(1)
  .max(MAX_STOPS)
  .refine((ids) => new Set(ids).size === ids.length, 'must not repeat an id');

export const newOrder = z.object({ delivery_order_ids: stopIds });
export type NewOrder = z.output<typeof newOrder>;

export const newRun = newOrder.extend({ driver_id: handle });
export type NewRun = z.output<typeof newRun>;

export const place = z.object({ latitude: degrees(90), longitude: degrees(180) });

export const optimization = z
  .object({
    start: place
      .nullish()
      .describe('Where the driver sets out. Without it the run may begin at any stop.'),
    return_to_start: z.boolean().optional(),
  })
  .refine((body) => !body.return_to_start || body.start, {
    path: ['start'],
    error: 'is required with return_to_start',
  });
export type Optimization = z.output<typeof optimization>;

export const runQuery = pageQuery(z.guid(), { defaultLimit: 20, maxLimit: 50 }).extend({
  driver_id: handle.optional(),
  status: z.literal('open').optional(),
});
export type RunQuery = z.output<typeof runQuery>;

export const runView = z
  .object({
    id: z.guid(),
    driver_id: z.string(),
    status: z.enum(['open', 'finished']),
    ordered_by: z
      .string()
      .nullable()
      .describe('`great_circle`, `road` or `dispatcher`. Null until it is put in order.'),
    distance_metres: z.number().nullable().describe('Of the stops that were open and located then'),
    created_at: timestamp,
    stops: z.array(
      z.object({
        delivery_order_id: z.guid(),
        order_id: z.string(),
        kind: z.enum(STOP_KINDS),
        status: z.enum(DELIVERY_STATUSES),
        latitude: z.number().nullable(),
        longitude: z.number().nullable(),
        unlocated: z.boolean().describe('It has no coordinates, so it is not put in order'),
        directions_url: z.string().nullable(),
      }),
    ),
  })
  .meta({ id: 'Run' });
export type RunView = z.output<typeof runView>;

export function viewRun(run: LoadedRun): RunView {
  return {
    id: run.id,
    driver_id: run.driverId,
    status: run.stops.some(isOpen) ? 'open' : 'finished',
    ordered_by: run.orderedBy,
    distance_metres: run.distanceMetres,
    created_at: run.createdAt.toISOString(),
    stops: run.stops.map((stop) => ({
      delivery_order_id: stop.id,
      order_id: stop.orderId,
      kind: stop.kind,
      status: stop.status,
      latitude: stop.latitude,
      longitude: stop.longitude,
      unlocated: !isLocated(stop),
      directions_url: directionsUrl(stop),
    })),
  };
}
