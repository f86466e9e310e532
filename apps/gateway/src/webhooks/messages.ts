import { found, Refused } from '@doorstep/kernel';
import { webhookReplayed } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { findEndpoint, lockEndpoint } from './endpoints.js';
import { type MessageQuery, type MessageView, viewMessage } from './schemas.js';
import { WebhookDispatcher } from './webhook-dispatcher.js';

const include = { attempts: { orderBy: { id: 'asc' } } } as const;

/** The attempt log of an endpoint, and replays. */
@Injectable()
export class Messages {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly dispatcher: WebhookDispatcher,
  ) {}

  async list(
    { tenantId }: Caller,
    endpointId: string,
    query: MessageQuery,
  ): Promise<Page<MessageView>> {
    await findEndpoint(this.db, tenantId, endpointId);
    const rows = await this.db.webhookMessage.findMany({
      where: { tenantId, endpointId, status: query.status, id: { lt: query.cursor } },
      include,
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, { view: viewMessage, position: (row) => row.id });
  }

  replay(caller: Caller, endpointId: string, id: string): Promise<MessageView> {
    return this.writes
      .commit(caller, async (change) => {
        await queueAgain(change, endpointId, { id });
        const row = await change.db.webhookMessage.findFirst({
          where: { id, endpointId },
          include,
        });
        return viewMessage(found(row, 'webhook.message_not_found'));
      })
      .finally(() => this.dispatcher.wake());
  }

  replayFailed(
    caller: Caller,
    endpointId: string,
    since: Date | undefined,
  ): Promise<{ replayed: number }> {
    const which = { status: 'failed', queuedAt: { gte: since } } as const;
    return this.writes
      .commit(caller, async (change) => ({ replayed: await queueAgain(change, endpointId, which) }))
      .finally(() => this.dispatcher.wake());
  }
}

async function queueAgain(
  change: Change<Db>,
  endpointId: string,
  which: Prisma.WebhookMessageWhereInput,
): Promise<number> {
  const endpoint = await lockEndpoint(change, endpointId);
  if (endpoint.disabledReason !== null) throw new Refused('webhook.disabled');
  const now = new Date();
  const { count } = await change.db.webhookMessage.updateMany({
    where: { ...which, endpointId },
    data: { status: 'pending', failures: 0, queuedAt: now, dueAt: now },
  });
  if (count > 0) change.emit(webhookReplayed.of({ endpoint_id: endpointId, count }, now));
  return count;
}
