// What earlier orders know of an address. Nothing is kept apart from them and their trails, so
// erasing a customer's data erases this too.
import { DAY_MS, type Position } from '@doorstep/kernel';
import type { Db } from '../database.js';
import { Prisma } from '../generated/client.js';
import { toOrder } from '../orders/order-store.js';
import { loadTrail } from '../trails/trail-store.js';
import { type Address, addressKeyOf } from './domain/address.js';
import { type Finding, fromMatch, handoverOf, mostCentral } from './domain/locating.js';
import { geocoderMatch } from './schemas.js';

const HANDOVERS_COMPARED = 3;
/** Maps improve, so the geocoder is asked again after this. */
const MATCH_LASTS_MS = 30 * DAY_MS;

export async function recall(db: Db, tenantId: string, address: Address): Promise<Finding | null> {
  const addressKey = addressKeyOf(address);
  if (addressKey === null) return null;
  const delivered = await db.deliveryOrder.findMany({
    where: {
      tenantId,
      addressKey,
      status: 'delivered',
      atCounter: false,
      lastSeenAt: { not: null },
    },
    orderBy: { id: 'desc' },
    take: HANDOVERS_COMPARED,
  });
  const handovers: Position[] = [];
  for (const order of delivered.map(toOrder)) {
    const place = handoverOf(order, await loadTrail(db, order));
    if (place) handovers.push(place);
  }
  const position = mostCentral(handovers);
  if (position) return { by: 'earlier_delivery', position, match: null };

  const asked = await db.deliveryOrder.findFirst({
    where: {
      tenantId,
      addressKey,
      geocoderMatch: { not: Prisma.DbNull },
      createdAt: { gt: new Date(Date.now() - MATCH_LASTS_MS) },
    },
    orderBy: { id: 'desc' },
    select: { geocoderMatch: true },
  });
  return asked && fromMatch(geocoderMatch.parse(asked.geocoderMatch));
}
