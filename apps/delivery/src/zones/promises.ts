import type { Position } from '@doorstep/kernel';
import type { Db } from '../database.js';
import { USUAL_VEHICLE } from '../drivers/domain/vehicle.js';
import type { Restaurant } from '../generated/client.js';
import { secondsBetween } from '../planning/domain/travel.js';
import { readPolicy } from '../planning/policy.js';
import { positionOf } from '../restaurants/domain/restaurant.js';
import { type Asked, type Load, promiseTimes, type Times } from './domain/promise.js';

async function loadOf(db: Db, { tenantId, id }: Restaurant, now: Date): Promise<Load> {
  const [load] = await db.$queryRaw<Load[]>`
    SELECT count(*) FILTER (WHERE status <> 'in_transit' AND ready_at > ${now})::int AS cooking,
      count(*)::int AS open,
      (SELECT coalesce(sum(1.0 / busy), 0)::float8 FROM shifts, LATERAL (
         SELECT greatest(count(*), 1) AS busy FROM unnest(location_ids) AS served (id)
         WHERE served.id = ${id} OR EXISTS (
           SELECT FROM delivery_orders WHERE tenant_id = ${tenantId}::uuid AND location_id = served.id
             AND status IN ('pending', 'assigned', 'in_transit') AND NOT in_checkout AND promised_at IS NOT NULL)
       ) AS shared
       WHERE tenant_id = ${tenantId}::uuid AND NOT closed AND ${id} = ANY (location_ids)
         AND starts_at <= ${now} AND coalesce(ends_at, 'infinity') > ${now}) AS drivers
    FROM delivery_orders
    WHERE tenant_id = ${tenantId}::uuid AND location_id = ${id} AND NOT in_checkout
      AND status IN ('pending', 'assigned', 'in_transit')
      -- One that nobody closed yesterday is no load.
      AND coalesce(ready_at, requested_at, created_at)
        BETWEEN ${now}::timestamptz - interval '3 hours' AND ${now}::timestamptz + interval '1 hour'`;
  return load ?? { cooking: 0, open: 0, drivers: 0 };
}

/** When a new order would be ready and at the door, as things stand at this restaurant. */
export async function promiseFrom(
  db: Db,
  restaurant: Restaurant,
  { to, ...asked }: Asked & { to: Position | null },
): Promise<Times> {
  const policy = await readPolicy(db, restaurant.tenantId);
  return promiseTimes(
    { ...asked, waySeconds: secondsBetween(positionOf(restaurant), to, USUAL_VEHICLE) },
    {
      prepMinutes: restaurant.prepMinutes,
      stopsSeconds: (policy.pickup_minutes + policy.dropoff_minutes) * 60,
      load: await loadOf(db, restaurant, asked.now),
    },
  );
}
