import { newId } from '@doorstep/kernel';
import { anyEventOn } from '@doorstep/messages';
import { ConsumesBatch, type RawSql, type ReceivedEvent, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { type FeedEntry, isChange, isSubscribed, WEBHOOK_TOPICS } from './domain/subscription.js';
import { addToFeed } from './feed.js';
import { WebhookDispatcher } from './webhook-dispatcher.js';

interface Subscriber {
  readonly id: string;
  readonly tenantId: string;
  readonly eventTypes: string[];
}

const toFeedEntry = ({ origin, topic, type }: ReceivedEvent): FeedEntry => ({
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
    private readonly dispatcher: WebhookDispatcher,
  ) {}

  @ConsumesBatch(...WEBHOOK_TOPICS.map(anyEventOn))
  async distribute(received: ReceivedEvent[]): Promise<void> {
    // GPS points come in floods, and seldom does anyone want them.
    const matters = received.some(isChange) || (await subscribersOf(this.db, received)).length > 0;
    if (!matters) return;
    let count = 0;
    await this.writes.consumeAllInSql(received, async ({ db, events }) => {
      count = await queue(db, events);
      await addToFeed(db, events.filter(isChange));
    });
    if (count > 0) this.dispatcher.wake();
  }
}

function subscribersOf(db: RawSql, events: readonly ReceivedEvent[]): Promise<Subscriber[]> {
  const tenantIds = [...new Set(events.filter(isChange).map(({ origin }) => origin.tenantId))];
  const named = [...new Set(events.filter((event) => !isChange(event)).map(({ type }) => type))];
  return db.$queryRawUnsafe<Subscriber[]>(
    `SELECT id, tenant_id AS "tenantId", event_types AS "eventTypes" FROM webhook_endpoints
     WHERE disabled_reason IS NULL AND format = 'events'
       AND (tenant_id = ANY ($1::uuid[]) OR event_types && $2::text[])
     ORDER BY id FOR KEY SHARE`,
    tenantIds,
    named,
  );
}

async function queue(db: RawSql, events: readonly ReceivedEvent[]): Promise<number> {
  const endpoints = await subscribersOf(db, events);
  const rows = events.flatMap((event) =>
    endpoints
      .filter((endpoint) => isSubscribed(endpoint, toFeedEntry(event)))
      .map((endpoint) => ({ endpoint, event })),
  );
  if (rows.length === 0) return 0;
  return db.$executeRawUnsafe(
    `INSERT INTO webhook_messages
       (id, tenant_id, endpoint_id, event_id, event_type, body, queued_at, due_at)
     SELECT *, $7::timestamptz, $7::timestamptz
     FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::text[], $5::text[], $6::text[])`,
    rows.map(() => newId()),
    rows.map(({ endpoint }) => endpoint.tenantId),
    rows.map(({ endpoint }) => endpoint.id),
    rows.map(({ event }) => event.id),
    rows.map(({ event }) => event.type),
    rows.map(({ event }) => JSON.stringify(event.message)),
    new Date(),
  );
}
