import { messageOf, Refused } from '@doorstep/kernel';
import { systemOrigin, Vault } from '@doorstep/messaging';
import {
  Jobs,
  LOGGER,
  type Logger,
  OutboundQueue,
  type OutboundWork,
  platformPrincipal,
  retryDelayMs,
  SETTINGS,
} from '@doorstep/service';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Notification, Prisma } from '../generated/client.js';
import { Receipts } from '../receipts/receipts.js';
import type { Settings } from '../settings.js';
import { Channels, type Sending } from './channels.js';
import { type Content, openContent, sealContent } from './content.js';
import { receiptDelayMs } from './domain/schedule.js';

type Progress = Prisma.NotificationUpdateManyMutationInput;

/** Sends the messages that are due, at least once each. */
@Injectable()
export class NotificationSender implements BeforeApplicationShutdown {
  private readonly queue: OutboundQueue<Notification>;

  constructor(
    db: Database,
    private readonly vault: Vault,
    private readonly channels: Channels,
    private readonly receipts: Receipts,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) logger: Logger,
    jobs: Jobs,
  ) {
    const work: OutboundWork<Notification> = {
      name: 'send-notifications',
      receiverOf: (row) => row.tenantId,
      findDue: (take, full) =>
        db.notification.findMany({
          where: { dueAt: { lte: new Date() }, tenantId: { notIn: full } },
          orderBy: { dueAt: 'asc' },
          take,
        }),
      postpone: (where, dueAt) => db.notification.updateMany({ where, data: { dueAt } }),
      attempt: async (row, stopping) => {
        const data = await this.attempt(row, stopping).catch((error: unknown) =>
          this.failed(row, messageOf(error)),
        );
        await db.notification.updateMany({ where: { id: row.id }, data });
      },
    };
    this.queue = new OutboundQueue(work, jobs, logger);
  }

  wake(): void {
    this.queue.wake();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.queue.stop();
  }

  private async attempt(row: Notification, stopping: AbortSignal): Promise<Progress> {
    if (!row.content) throw new Error('The message has no content');
    const message = await this.complete(row, openContent(this.vault, row, row.content));
    if (!message)
      return this.postponed(receiptDelayMs(ageOf(row)), 'Its receipt is not anchored yet');

    const sending = await this.channels.send(row, message, stopping);
    const content = this.settings.NOTIFICATIONS_READABLE
      ? sealContent(this.vault, row, message)
      : null;
    if (!sending) return { status: 'no_channel', dueAt: null, problem: null, content };
    const { channel, problem, isFinal } = sending;
    const tried = { channel, problem, attempts: row.attempts + 1 };
    if (problem === null) return { ...tried, status: 'sent', dueAt: null, content };
    return {
      ...tried,
      ...(isFinal ? this.postponed(null, problem) : this.failed(row, problem, sending)),
    };
  }

  /** Null while its receipt is still to come. */
  private async complete({ tenantId }: Notification, message: Content): Promise<Content | null> {
    if (!message.proof_event_id) return message;
    const caller = {
      ...platformPrincipal('anonymous'),
      ...systemOrigin('notifications', tenantId),
      role: 'auditor',
    } as const;
    try {
      const receipt = await this.receipts.receipt(caller, message.proof_event_id);
      return receipt && { ...message, receipt };
    } catch (error) {
      if (error instanceof Refused && error.code === 'service_not_deployed') return message;
      throw error;
    }
  }

  private failed(row: Notification, problem: string, sending?: Sending): Progress {
    const attempts = row.attempts + 1;
    const delayMs = retryDelayMs({
      failures: attempts,
      // What waits for an administrator is tried for as long as it is kept.
      ageMs: sending?.isOurFault ? 0 : ageOf(row),
      retryAfterMs: sending?.retryAfterMs,
      jitter: Math.random(),
    });
    return { ...this.postponed(delayMs, problem), attempts };
  }

  private postponed(delayMs: number | null, problem: string): Progress {
    if (delayMs !== null) return { problem, dueAt: new Date(Date.now() + delayMs) };
    const content = this.settings.NOTIFICATIONS_READABLE ? undefined : null;
    return { problem, status: 'failed', dueAt: null, content };
  }
}

function ageOf({ createdAt }: Notification): number {
  return Date.now() - createdAt.getTime();
}
