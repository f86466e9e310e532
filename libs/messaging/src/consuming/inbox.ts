import { Refused } from '@doorstep/kernel';
import type { Fact } from '@doorstep/messages';
import type { RawSql } from '../database/raw-sql.js';
import { digestOf, type ReceivedEvent } from './received.js';

const KEY = "concat_ws(' ', tenant_id, topic, event_id) AS key";
const CLAIM = `
  INSERT INTO messaging.inbox (tenant_id, topic, event_id, digest)
  SELECT * FROM unnest($1::uuid[], $2::text[], $3::text[], $4::text[]) ON CONFLICT DO NOTHING
  RETURNING ${KEY}`;
const DIGESTS = `
  SELECT ${KEY}, digest FROM unnest($1::uuid[], $2::text[], $3::text[]) AS sent (tenant, name, id),
    LATERAL (SELECT * FROM messaging.inbox
      WHERE event_id = id AND tenant_id = tenant AND topic = name OFFSET 0) AS claim`;

/** Events whose ids were claimed before by events that said something else. */
export class ReusedEventIds extends Refused {
  override readonly message =
    'event_id_reused: another event with different content had this event_id. If both are real, ' +
    'replay this one, and have each sender prefix its ids with its own name.';

  constructor(readonly events: readonly ReceivedEvent[]) {
    super('event_id_reused');
  }
}

/** The same event under an id of its own, for when an operator has said that it is another. */
export function withOwnId<Event extends ReceivedEvent>(event: Event): Event {
  return { ...event, id: `${event.id}#${event.digest}` };
}

const keyOf = ({ origin, topic, id }: ReceivedEvent): string => `${origin.tenantId} ${topic} ${id}`;

function keyColumns(events: readonly ReceivedEvent[]): string[][] {
  return [
    events.map(({ origin }) => origin.tenantId),
    events.map(({ topic }) => topic),
    events.map(({ id }) => id),
  ];
}

/**
 * Claims events, and returns those that were not claimed before, in order. If another transaction
 * is claiming one of them, it waits to see whether that one commits. Throws `ReusedEventIds`.
 */
export async function claimInInbox<Event extends ReceivedEvent>(
  db: RawSql,
  events: readonly Event[],
): Promise<Event[]> {
  const digests = events.map(({ digest }) => digest ?? null);
  const rows = await db.$queryRawUnsafe<{ key: string }[]>(CLAIM, ...keyColumns(events), digests);
  const claimed = new Set(rows.map(({ key }) => key));
  const fresh: Event[] = [];
  const seen: Event[] = [];
  for (const event of events) {
    // Deleting as we go also finds a repeat inside the batch.
    if (claimed.delete(keyOf(event))) fresh.push(event);
    else if (event.digest) seen.push(event);
  }
  if (seen.length > 0) await refuseReusedIds(db, seen);
  return fresh;
}

async function refuseReusedIds(db: RawSql, seen: readonly ReceivedEvent[]): Promise<void> {
  const rows = await db.$queryRawUnsafe<{ key: string; digest: string | null }[]>(
    DIGESTS,
    ...keyColumns([...seen, ...seen.map(withOwnId)]),
  );
  const digests = new Map(rows.map(({ key, digest }) => [key, digest]));
  const reused = seen.filter(
    (event) =>
      (digests.get(keyOf(event)) ?? event.digest) !== event.digest &&
      !digests.has(keyOf(withOwnId(event))),
  );
  if (reused.length > 0) throw new ReusedEventIds(reused);
}

/** For a plan that passes an event on. It changes nothing if the id was used for other content. */
export function claimOfSent(tenantId: string, fact: Fact): { sql: string; values: unknown[] } {
  return {
    sql: `change AS (
      INSERT INTO messaging.inbox AS known (tenant_id, topic, event_id, digest) VALUES ($1, $2, $3, $4)
      ON CONFLICT (event_id, tenant_id, topic) DO UPDATE SET digest = $4 WHERE known.digest = $4
      RETURNING 1)`,
    values: [tenantId, fact.topic, fact.id, digestOf(fact)],
  };
}
