import { messageOf } from '@doorstep/kernel';
import type { RawSql } from '../database/raw-sql.js';
import type { ReceivedEvent } from './received.js';

// One ordered pass over the index and a plain insert cost half of what ON CONFLICT does.
const CLAIM = `
  WITH seen AS (
    SELECT event_id FROM messaging.inbox
    WHERE event_id = ANY (ARRAY(SELECT unnest($1::text[]))) AND tenant_id = $2::uuid AND topic = $3
  ), claimed AS (
    INSERT INTO messaging.inbox (event_id, tenant_id, topic)
    SELECT id, $2::uuid, $3 FROM unnest($1::text[]) AS id WHERE id NOT IN (TABLE seen)
  ) TABLE seen`;

/**
 * Claims events, and returns those that were not claimed before, in order. If another transaction
 * is claiming one of them, it waits for that one, and fails with `lostClaim` if it commits.
 */
export async function claimInInbox<Event extends ReceivedEvent>(
  db: RawSql,
  events: readonly Event[],
): Promise<Event[]> {
  const fresh = new Set<Event>();
  const bySource = Map.groupBy(events, ({ origin, topic }) => origin.tenantId + topic);
  for (const group of bySource.values()) {
    const unseen = new Set(group.map(({ id }) => id));
    const values = [[...unseen], group[0]?.origin.tenantId, group[0]?.topic];
    const seen = await db.$queryRawUnsafe<{ event_id: string }[]>(CLAIM, ...values);
    for (const { event_id } of seen) unseen.delete(event_id);
    for (const event of group) if (unseen.delete(event.id)) fresh.add(event);
  }
  // Deleting as we go also drops a repeat inside the batch.
  return events.filter((event) => fresh.delete(event));
}

export function lostClaim(error: unknown): boolean {
  return messageOf(error).includes('inbox_pkey');
}
