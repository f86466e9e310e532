import { SECOND_MS } from '@doorstep/kernel';
import { buildEvent } from '@doorstep/sdk';
import {
  type Attempt,
  Jobs,
  LOGGER,
  type Logger,
  OutboundQueue,
  type OutboundWork,
  retryDelayMs,
  WebhookSender,
} from '@doorstep/service';
import {
  type BeforeApplicationShutdown,
  Inject,
  Injectable,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { Database } from '../database.js';
import type { Call, Provider } from '../generated/client.js';
import { recordSignals } from '../health/signal-store.js';
import { Keys } from '../providers/keys.js';
import { withKeys } from '../providers/provider-store.js';
import { toProviderCall } from './to-providers.js';

/** Posts the calls that are due, at least once each. A slow provider holds up only its own. */
@Injectable()
export class ProviderCaller implements BeforeApplicationShutdown, OnApplicationShutdown {
  private readonly queue: OutboundQueue<Call>;

  constructor(
    private readonly db: Database,
    private readonly keys: Keys,
    private readonly sender: WebhookSender,
    @Inject(LOGGER) logger: Logger,
    jobs: Jobs,
  ) {
    const work: OutboundWork<Call> = {
      name: 'call-providers',
      receiverOf: (row) => row.providerId,
      findDue: (take, full) =>
        db.call.findMany({
          where: { dueAt: { lte: new Date() }, providerId: { notIn: full } },
          orderBy: { dueAt: 'asc' },
          take,
        }),
      postpone: (where, dueAt) => db.call.updateMany({ where, data: { dueAt } }),
      attempt: (row, stopping) => this.attempt(row, stopping),
    };
    this.queue = new OutboundQueue(work, jobs, logger);
  }

  wake(): void {
    this.queue.wake();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.queue.stop();
  }

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }

  private async attempt(row: Call, stopping: AbortSignal): Promise<unknown> {
    const { db } = this;
    const where = { id: row.id };
    const provider = await db.provider.findUniqueOrThrow({
      where: { id: row.providerId },
      include: withKeys(),
    });
    const leg = await db.leg.findUniqueOrThrow({
      where: { id: row.legId },
      include: { request: { include: { recipient: true } } },
    });
    const call = toProviderCall(row, leg);
    if (!call) return db.call.deleteMany({ where });

    const body = JSON.stringify(
      buildEvent(call.event_type, call.payload, { id: row.id, at: row.createdAt }),
    );
    const attempt = await this.sender.send(
      { url: provider.url ?? '', secrets: this.keys.of(provider, 'calls'), id: row.id, body },
      stopping,
    );
    const { problem, retryAfterMs } = attempt;
    if (problem !== null && stopping.aborted)
      return db.call.updateMany({ where, data: { dueAt: new Date() } });
    await this.noteHealth(provider, attempt);

    const attempts = row.attempts + 1;
    const ageMs = Date.now() - row.createdAt.getTime();
    const delayMs =
      problem === null
        ? null
        : retryDelayMs({ failures: attempts, ageMs, retryAfterMs, jitter: Math.random() });
    // Giving up loses nothing: by then the leg's own timer has rerouted it or told an operator.
    if (delayMs === null) return db.call.deleteMany({ where });
    return db.call.updateMany({
      where,
      data: { attempts, problem, dueAt: new Date(Date.now() + delayMs) },
    });
  }

  private async noteHealth(
    { id, tenantId, failingSince }: Provider,
    { problem }: Attempt,
  ): Promise<void> {
    const { db } = this;
    if (problem !== null) {
      await db.provider.updateMany({
        where: { id, failingSince: null },
        data: { failingSince: new Date() },
      });
      return recordSignals(db, tenantId, [{ providerId: id, kind: 'retry' }]);
    }
    if (!failingSince) return;
    const { count } = await db.provider.updateMany({
      where: { id, failingSince },
      data: { failingSince: null },
    });
    const seconds = (Date.now() - failingSince.getTime()) / SECOND_MS;
    if (count > 0)
      await recordSignals(db, tenantId, [{ providerId: id, kind: 'recovery', seconds }]);
  }
}
