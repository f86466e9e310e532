import { pause, Refused } from '@doorstep/kernel';
import { locationContact } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import { z } from 'zod';
import type { Db } from '../database.js';
import type { Restaurant as Row } from '../generated/client.js';
import type { Restaurant } from './domain/restaurant.js';

/** How long a request waits for the event of a location that may have been saved just before it. */
const CATCH_UP_MS = 3000;

export const restaurant: z.ZodType<Restaurant> = locationContact.extend({ name: z.string() });

/**
 * Orders copy their restaurant, and a change to it reaches those that are open. This lock keeps an
 * order from slipping between the two, even while the restaurant has no row.
 */
export async function lockRestaurant(
  { db, origin }: Change<Db>,
  id: string,
  purpose: 'read' | 'change',
): Promise<Row | null> {
  const lock = purpose === 'read' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock';
  await db.$executeRawUnsafe(
    `SELECT ${lock}(hashtextextended($1, 0))`,
    `restaurant ${origin.tenantId} ${id}`,
  );
  return db.restaurant.findFirst({ where: { tenantId: origin.tenantId, id } });
}

/** Refuses unless Delivery knows of each location, and where it is if it must be `located`. */
export async function requireRestaurants(
  db: Db,
  tenantId: string,
  ids: readonly string[],
  need: 'known' | 'located',
): Promise<void> {
  const giveUpAt = Date.now() + CATCH_UP_MS;
  for (;;) {
    const rows = await db.restaurant.findMany({
      where: { tenantId, id: { in: [...ids] } },
      select: { id: true, latitude: true },
    });
    const known = new Set(rows.map(({ id }) => id));
    const unknown = ids.find((id) => !known.has(id));
    const unlocated =
      need === 'located' ? rows.find((row) => row.latitude === null)?.id : undefined;
    if (unknown === undefined && unlocated === undefined) return;
    if (Date.now() >= giveUpAt) {
      const code = unknown === undefined ? 'restaurant.not_located' : 'restaurant.not_found';
      throw new Refused(code, { location_id: unknown ?? unlocated ?? '' });
    }
    await pause(50);
  }
}
