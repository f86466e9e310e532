import { handle, timestamp } from '@doorstep/kernel';
import { DELIVERY_STATUSES } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { DispatchTripStatus } from '../generated/enums.js';

const status = z.enum(DispatchTripStatus);

export const tripQuery = pageQuery(z.guid()).extend({
  status: status.optional().describe('Unless given, all but `superseded`'),
  driver_id: handle.optional(),
  location_id: handle.optional(),
});
export type TripQuery = z.output<typeof tripQuery>;

export const tripView = z
  .object({
    id: z.guid(),
    status,
    driver_id: z.string(),
    location_id: z.string(),
    stops: z
      .array(
        z.object({
          delivery_order_id: z.guid(),
          order_id: z.string(),
          status: z.enum(DELIVERY_STATUSES),
        }),
      )
      .describe('In the order of their drop-off'),
    reason: z.string().describe('Why the planner chose it'),
    answer_by: timestamp.nullable().describe('After this an offered trip goes to the next driver'),
    created_at: timestamp,
  })
  .meta({ id: 'Trip' });
export type TripView = z.output<typeof tripView>;
