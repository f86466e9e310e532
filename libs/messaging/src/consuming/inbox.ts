import type { RawSql } from '../database/raw-sql.js';
import type { ReceivedEvent } from './received.js';

/** Claims events, and returns those that were not claimed before, in order. */
export async function claimInInbox<Event extends ReceivedEvent>(
  db: RawSql,
  events: readonly Event[],
): Promise<Event[]> {
  const fresh = new Set<Event>();
  const bySource = Map.groupBy(events, ({ origin, topic }) => origin.tenantId + topic);
  for (const group of bySource.values()) {
    const ids = group.map(({ id }) => id);
    const [claimed] = await db.$queryRawUnsafe<{ ids: string | null }[]>(
      `WITH claimed AS (
         INSERT INTO messaging.inbox (event_id, tenant_id, topic)
         SELECT json_array_elements_text($1::json), $2::uuid, $3::text
         ON CONFLICT DO NOTHING RETURNING event_id)
       SELECT json_agg(event_id)::text AS ids FROM claimed`,
      JSON.stringify(ids),
      group[0]?.origin.tenantId,
      group[0]?.topic,
    );
    const unseen = new Set(JSON.parse(claimed?.ids ?? '[]') as string[]);
    // Deleting as we go also drops a repeat inside the batch.
    for (const event of group) if (unseen.delete(event.id)) fresh.add(event);
  }
  return events.filter((event) => fresh.has(event));
}
