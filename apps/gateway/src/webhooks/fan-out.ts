import { newId } from '@doorstep/kernel';
import { anyEventOn } from '@doorstep/messages';
import { ConsumesBatch, type ReceivedEvent, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { Database, type Db } from '../store/database.js';
import { type Heard, isChange, wants, WEBHOOK_TOPICS } from './domain/interest.js';
import { addToFeed } from './feed.js';
import { Poster } from './poster.js';

interface Listener {
  readonly id: string;
  readonly tenantId: string;
  readonly eventTypes: string[];
}

const heard = ({ origin, topic, type }: ReceivedEvent): Heard => ({
  tenantId: origin.tenantId,
  topic,
  type,
});

/** Puts each public event in its tenant's feed, and in the queue of each endpoint that wants it. */
@Controller()
export class FanOut {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly poster: Poster,
  ) {}

  @ConsumesBatch(...WEBHOOK_TOPICS.map(anyEventOn))
  async spread(received: ReceivedEvent[]): Promise<void> {
    // GPS points come in floods, and seldom does anyone want them.
    const matters = received.some(isChange) || (await listenersOf(this.db, received)).length > 0;
    if (!matters) return;
    let count = 0;
    await this.writes.consumeAll(received, async ({ db, events }) => {
      count = await queue(db, events);
      await addToFeed(db, events.filter(isChange));
    });
    if (count > 0) this.poster.wake();
  }
}

function listenersOf(db: Db, events: readonly ReceivedEvent[]): Promise<Listener[]> {
  const tenantIds = [...new Set(events.filter(isChange).map(({ origin }) => origin.tenantId))];
  const named = [...new Set(events.filter((event) => !isChange(event)).map(({ type }) => type))];
  return db.$queryRaw<Listener[]>`
    SELECT id, tenant_id AS "tenantId", event_types AS "eventTypes" FROM webhook_endpoints
    WHERE disabled_reason IS NULL AND format = 'events'
      AND (tenant_id = ANY (${tenantIds}::uuid[]) OR event_types && ${named}::text[])
    ORDER BY id FOR KEY SHARE`;
}

async function queue(db: Db, events: readonly ReceivedEvent[]): Promise<number> {
  const [endpoints, now] = [await listenersOf(db, events), new Date()];
  const data = events.flatMap((event) =>
    endpoints
      .filter((endpoint) => wants(endpoint, heard(event)))
      .map(({ id: endpointId, tenantId }) => ({
        id: newId(),
        tenantId,
        endpointId,
        eventId: event.id,
        eventType: event.type,
        body: JSON.stringify(event.message),
        queuedAt: now,
        dueAt: now,
      })),
  );
  if (data.length > 0) await db.webhookMessage.createMany({ data });
  return data.length;
}
