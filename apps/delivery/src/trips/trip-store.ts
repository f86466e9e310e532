import { newId } from '@doorstep/kernel';
import { type PayloadOf, tripAccepted } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { DispatchTrip as Trip } from '../generated/client.js';
import type { Proposal } from '../planning/domain/decisions.js';

export function tripReference(trip: Trip): PayloadOf<typeof tripAccepted> {
  return {
    trip_id: trip.id,
    driver_id: trip.driverId,
    location_id: trip.locationId,
    delivery_order_ids: trip.orderIds,
  };
}

/** A new trip, as a suggestion. */
export function draftTrip(
  tenantId: string,
  { driverId, locationId, orders, reason }: Proposal,
): Trip {
  const [now, orderIds] = [new Date(), orders.map(({ id }) => id)];
  return {
    id: newId(),
    tenantId,
    status: 'suggested',
    driverId,
    locationId,
    orderIds,
    reason,
    answerBy: null,
    createdAt: now,
    changedAt: now,
  };
}

/** Null unless it was in one of the states `from`. Lock its orders first, if they change too. */
export async function moveTrip(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
  from: readonly Trip['status'][],
  status: Trip['status'],
): Promise<Trip | null> {
  const [trip] = await db.dispatchTrip.updateManyAndReturn({
    where: { id, tenantId, status: { in: [...from] } },
    data: { status, answerBy: null, changedAt: new Date() },
  });
  return trip ?? null;
}

/** Does nothing unless the trip was waiting for its driver's answer. */
export async function noteAcceptance(change: Change<Db>, id: string): Promise<void> {
  const trip = await moveTrip(change, id, ['offered'], 'accepted');
  if (trip) change.emit(tripAccepted.of(tripReference(trip), trip.changedAt));
}

export async function supersedeSuggestions(
  { db, origin: { tenantId } }: Change<Db>,
  { except }: { except: string[] },
): Promise<void> {
  await db.dispatchTrip.updateMany({
    where: { tenantId, status: 'suggested', id: { notIn: except } },
    data: { status: 'superseded', changedAt: new Date() },
  });
}

/** A suggestion that still holds keeps its id, so that it stays where a dispatcher saw it. */
export async function saveSuggestions(
  change: Change<Db>,
  proposals: readonly Proposal[],
): Promise<void> {
  const [{ db }, { tenantId }] = [change, change.origin];
  const keyOf = ({ driverId, orderIds }: Trip): string => `${driverId} ${orderIds.join()}`;
  const standing = await db.dispatchTrip.findMany({ where: { tenantId, status: 'suggested' } });
  const byKey = new Map(standing.map((trip) => [keyOf(trip), trip]));
  const [kept, fresh]: [string[], Trip[]] = [[], []];
  for (const draft of proposals.map((proposal) => draftTrip(tenantId, proposal))) {
    const same = byKey.get(keyOf(draft));
    if (!same) fresh.push(draft);
    else {
      kept.push(same.id);
      if (same.reason !== draft.reason)
        await db.dispatchTrip.update({ where: { id: same.id }, data: { reason: draft.reason } });
    }
  }
  if (kept.length < standing.length) await supersedeSuggestions(change, { except: kept });
  if (fresh.length > 0) await db.dispatchTrip.createMany({ data: fresh });
}
