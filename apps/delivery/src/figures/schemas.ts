import { handle, instant, text } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';

export const tripFilter = z.object({
  from: instant.optional().describe('Trips that ended at or after this'),
  to: instant.optional().describe('Trips that ended before this'),
  driver_id: handle.optional(),
  customer_id: text(128).optional(),
  branch_id: text(128).optional().describe("An order's `location_id`"),
});
export type TripFilter = z.output<typeof tripFilter>;

const grouping = z.enum(['driver', 'customer', 'branch', 'day']);
export type Grouping = z.output<typeof grouping>;

// The mark before the key tells the group of trips that have none from the start of the list.
const afterKey = text(129)
  .startsWith('>')
  .transform((cursor) => cursor.slice(1));

export const figureQuery = pageQuery(afterKey, { maxLimit: 1000 }).extend({
  ...tripFilter.shape,
  by: grouping.default('driver').describe("A day is one in the tenant's time zone"),
});
export type FigureQuery = z.output<typeof figureQuery>;

export const extractQuery = tripFilter.extend({
  by: grouping.optional().describe('One row for each trip, unless given'),
});
export type ExtractQuery = z.output<typeof extractQuery>;

const maybe = z.number().nullable();

export const figureView = z
  .object({
    key: z.string().nullable().describe('The driver, customer, branch or day'),
    delivered: z.int(),
    failed: z.int(),
    short: z.int().describe('Deliveries with a shortfall'),
    mean_processing_seconds: maybe.describe('From the order to the departure'),
    median_processing_seconds: maybe,
    mean_delivery_seconds: maybe.describe('From the departure to the handover'),
    median_delivery_seconds: maybe,
    p90_delivery_seconds: maybe,
    road_seconds: z.number().describe('The time in which a driver had any of these in transit'),
    deliveries_per_hour: maybe.describe('Efficiency: timed deliveries for each hour on the road'),
  })
  .meta({ id: 'DeliveryFigures' });
export type FigureView = z.output<typeof figureView>;
