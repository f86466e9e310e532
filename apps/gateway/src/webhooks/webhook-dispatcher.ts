import { DAY_MS, newId } from '@doorstep/kernel';
import { systemOrigin } from '@doorstep/messaging';
import {
  Jobs,
  LOGGER,
  type Logger,
  Metrics,
  OutboundQueue,
  type OutboundWork,
  retryDelayMs,
  SETTINGS,
  WebhookSender,
} from '@doorstep/service';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Prisma, WebhookMessage } from '../generated/client.js';
import { ReceiptFormat } from '../jdispatch/receipt-format.js';
import type { Settings } from '../settings.js';
import { Endpoints } from './endpoints.js';
import { type AttemptResult, type DueMessage, type EndpointFormat, EVENTS } from './format.js';

/** Three days of retries, and then a week in which to replay. */
const KEEP_MS = 10 * DAY_MS;

/** Posts the messages that are due, at least once each and in no fixed order. */
@Injectable()
export class WebhookDispatcher implements BeforeApplicationShutdown {
  private readonly sender: WebhookSender;
  private readonly queue: OutboundQueue<DueMessage>;
  private readonly attempts: ReturnType<Metrics['counter']>;

  constructor(
    private readonly db: Database,
    private readonly endpoints: Endpoints,
    private readonly receipts: ReceiptFormat,
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) logger: Logger,
    jobs: Jobs,
    metrics: Metrics,
  ) {
    this.sender = new WebhookSender({ allowPrivate: settings.WEBHOOKS_ALLOW_PRIVATE });
    this.attempts = metrics.counter('webhook_attempts_total', 'Webhooks posted', ['outcome']);
    const work: OutboundWork<DueMessage> = {
      name: 'post-webhooks',
      receiverOf: (row) => row.endpointId,
      findDue: (take, full) =>
        db.webhookMessage.findMany({
          where: { dueAt: { lte: new Date() }, endpointId: { notIn: full } },
          include: { endpoint: true },
          orderBy: { dueAt: 'asc' },
          take,
        }),
      postpone: (where, dueAt) => db.webhookMessage.updateMany({ where, data: { dueAt } }),
      attempt: (row, stopping) => this.post(row, stopping),
    };
    this.queue = new OutboundQueue(work, jobs, logger);
    jobs.prune('forget-webhooks', (limit) =>
      db.webhookMessage.deleteMany({
        where: { queuedAt: { lt: new Date(Date.now() - KEEP_MS) } },
        limit,
      }),
    );
  }

  wake(): void {
    this.queue.wake();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.queue.stop();
    await this.sender.close();
  }

  private async post(row: DueMessage, stopping: AbortSignal): Promise<void> {
    const { id, endpoint, eventId } = row;
    const format: EndpointFormat = { events: EVENTS, jdispatch: this.receipts }[endpoint.format];
    const [at, secrets] = [new Date(), this.endpoints.secretsOf(endpoint)];
    const to = { url: endpoint.url, secrets, readsAnswer: format.readsAnswer };
    const webhook = { ...to, id: eventId, ...(await format.write(row)) };
    const attempt = format.interpret(await this.sender.send(webhook, stopping));
    const { status, problem } = attempt;
    this.attempts.inc({ outcome: problem === null ? 'delivered' : 'failed' });

    const durationMs = Date.now() - at.getTime();
    await this.db.$transaction([
      this.db.webhookAttempt.create({
        data: { id: newId(), messageId: id, at, durationMs, status, problem },
      }),
      // A failure must not revive a message whose endpoint was disabled meanwhile.
      this.db.webhookMessage.updateMany({
        where: { id, ...(problem !== null && { status: 'pending' }) },
        data: progressOf(row, attempt),
      }),
    ]);
    if (problem !== null && !attempt.stop)
      await format.failed?.(row, { failures: row.failures + 1, problem });
    if (attempt.stop === 'endpoint') {
      const origin = systemOrigin('webhooks', row.tenantId);
      await this.endpoints.disable(origin, endpoint.id, 'It answered 410 Gone');
    }
  }
}

function progressOf(
  row: WebhookMessage,
  attempt: AttemptResult,
): Prisma.WebhookMessageUpdateManyMutationInput {
  if (attempt.problem === null) return { status: 'delivered', dueAt: null };
  const [failures, ageMs] = [row.failures + 1, Date.now() - row.queuedAt.getTime()];
  const { retryAfterMs } = attempt;
  const delayMs = retryDelayMs({ failures, ageMs, retryAfterMs, jitter: Math.random() });
  if (delayMs === null || attempt.stop === 'message')
    return { failures, status: 'failed', dueAt: null };
  return { failures, dueAt: new Date(Date.now() + delayMs) };
}
