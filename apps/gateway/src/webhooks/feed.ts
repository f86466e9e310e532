import { DAY_MS } from '@doorstep/kernel';
import { type Envelope, TOPICS } from '@doorstep/messages';
import type { RawSql, ReceivedEvent } from '@doorstep/messaging';
import { type Caller, Jobs, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { typesMatching } from './domain/subscription.js';
import type { FeedPage, FeedQuery } from './schemas.js';

const KEEP_MS = 7 * DAY_MS;

/** Call it last in a transaction: its lock makes positions commit in order, so a poll skips none. */
export async function addToFeed(db: RawSql, events: readonly ReceivedEvent[]): Promise<void> {
  if (events.length === 0) return;
  await db.$executeRawUnsafe(
    `INSERT INTO feed_events (tenant_id, topic, event_type, body)
     SELECT tenant_id, topic, event_type, body
     FROM pg_advisory_xact_lock(hashtextextended('feed', 0)),
       unnest($1::uuid[], $2::text[], $3::text[], string_to_array($4, E'\\n'))
       WITH ORDINALITY AS heard (tenant_id, topic, event_type, body, turn)
     ORDER BY turn`,
    events.map(({ origin }) => origin.tenantId),
    events.map(({ topic }) => topic),
    events.map(({ type }) => type),
    // JSON holds no line break, and as lines it needs no second escaping.
    events.map(({ message }) => JSON.stringify(message)).join('\n'),
  );
}

/** The events that webhooks carry, for those who would rather ask. */
@Injectable()
export class Feed {
  constructor(
    private readonly db: Database,
    jobs: Jobs,
  ) {
    jobs.prune('forget-feed', (limit) =>
      db.feedEvent.deleteMany({
        where: { heardAt: { lt: new Date(Date.now() - KEEP_MS) } },
        limit,
      }),
    );
  }

  async read({ tenantId, role }: Caller, query: FeedQuery): Promise<FeedPage> {
    const { cursor = '0', limit, event_type: pattern } = query;
    const rows = await this.db.feedEvent.findMany({
      where: {
        tenantId,
        position: { gt: BigInt(cursor) },
        ...(pattern && { eventType: { in: typesMatching(pattern) } }),
        // Keys and endpoints are no partner's business.
        ...(role === 'partner' && { topic: { not: TOPICS.gateway.name } }),
      },
      orderBy: { position: 'asc' },
      take: limit + 1,
    });
    const page = toPage(rows, limit, {
      view: (row) => JSON.parse(row.body) as Envelope,
      position: (row) => String(row.position),
    });
    const reached = String(rows[page.data.length - 1]?.position ?? cursor);
    return { ...page, resume_cursor: Buffer.from(reached).toString('base64url') };
  }
}
