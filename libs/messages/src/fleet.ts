// The private port through which Fulfillment gives legs to the chain's own drivers. It is not in
// the catalogue of published events, and must never reach a public webhook or the audit trail.
import { z } from 'zod';
import { defineEvent } from './event.js';
import { legRelease } from './provider-contract.js';
import { TOPICS } from './topology.js';

/** What `sealed` holds. The leg's id is the delivery order's `order_id`. */
export const fleetJob = legRelease
  .pick({ recipient: true, destination: true })
  .extend({ customer_id: z.string() });
export type FleetJob = z.output<typeof fleetJob>;

export const fleetJobRequested = defineEvent({
  type: 'fleet.job_requested',
  topic: TOPICS.fleet,
  summary: "A leg was released to the chain's own fleet.",
  payload: z.object({ leg_id: z.guid(), sealed: z.base64() }),
  key: (payload) => payload.leg_id,
});

export const fleetJobWithdrawn = defineEvent({
  type: 'fleet.job_withdrawn',
  topic: TOPICS.fleet,
  summary: 'The leg is not to be delivered after all.',
  payload: z.object({ leg_id: z.guid(), code: z.string() }),
  key: (payload) => payload.leg_id,
});
