import type { RawSql } from '../database/raw-sql.js';
import type { ReceivedEvent } from './received.js';

const CLAIM = `
  INSERT INTO messaging.inbox (tenant_id, topic, event_id)
  SELECT * FROM unnest($1::uuid[], $2::text[], $3::text[]) ON CONFLICT DO NOTHING
  RETURNING concat_ws(' ', tenant_id, topic, event_id) AS key`;

/**
 * Claims events, and returns those that were not claimed before, in order. If another transaction
 * is claiming one of them, it waits to see whether that one commits.
 */
export async function claimInInbox<Event extends ReceivedEvent>(
  db: RawSql,
  events: readonly Event[],
): Promise<Event[]> {
  const rows = await db.$queryRawUnsafe<{ key: string }[]>(
    CLAIM,
    events.map(({ origin }) => origin.tenantId),
    events.map(({ topic }) => topic),
    events.map(({ id }) => id),
  );
  const claimed = new Set(rows.map(({ key }) => key));
  // Deleting as we go also drops a repeat inside the batch.
  return events.filter(({ origin, topic, id }) =>
    claimed.delete(`${origin.tenantId} ${topic} ${id}`),
  );
}
