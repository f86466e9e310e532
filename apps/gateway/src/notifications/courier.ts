import { messageOf, MINUTE_MS, Refused, SECOND_MS } from '@doorstep/kernel';
import { type Loop, systemOrigin, Vault } from '@doorstep/messaging';
import { Jobs, LOGGER, type Logger, platformPrincipal, SETTINGS } from '@doorstep/service';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import type { Notification, Prisma } from '../generated/client.js';
import { Receipts } from '../receipts/receipts.js';
import type { Settings } from '../settings.js';
import { Database } from '../store/database.js';
import { Channels } from './channels.js';
import { type Content, openContent, sealContent } from './content.js';
import { receiptDelayMs, retryDelayMs } from './domain/schedule.js';

/** Longer than any attempt. What a replica held when it died is due again after this. */
const LEASE_MS = 2 * MINUTE_MS;
const AT_ONCE = 64;
/** So that one tenant's slow service never holds up another's messages. */
const AT_ONCE_FOR_A_TENANT = 8;

type Progress = Prisma.NotificationUpdateManyMutationInput;

/** Sends the messages that are due, at least once each. */
@Injectable()
export class Courier implements BeforeApplicationShutdown {
  private readonly underWay = new Map<Promise<void>, string>();
  private readonly stopping = new AbortController();
  private readonly loop: Loop;

  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly channels: Channels,
    private readonly receipts: Receipts,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    jobs: Jobs,
  ) {
    this.loop = jobs.every('send-notifications', SECOND_MS, () => this.startDue());
  }

  wake(): void {
    this.loop.wake();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    this.stopping.abort();
    await Promise.all(this.underWay.keys());
  }

  private async startDue(): Promise<void> {
    const load = Map.groupBy(this.underWay.values(), (tenantId) => tenantId);
    const room = (tenantId: string): number =>
      AT_ONCE_FOR_A_TENANT - (load.get(tenantId)?.length ?? 0);
    const due = await this.db.notification.findMany({
      where: {
        dueAt: { lte: new Date() },
        tenantId: { notIn: [...load.keys()].filter((id) => room(id) <= 0) },
      },
      orderBy: { dueAt: 'asc' },
      take: AT_ONCE - this.underWay.size,
    });
    const rows = [...Map.groupBy(due, (row) => row.tenantId)].flatMap(([id, own]) =>
      own.slice(0, room(id)),
    );
    if (rows.length === 0) return;
    await this.db.notification.updateMany({
      where: { id: { in: rows.map((row) => row.id) } },
      data: { dueAt: new Date(Date.now() + LEASE_MS) },
    });
    for (const row of rows) {
      const work: Promise<void> = this.carry(row).finally(() => {
        this.underWay.delete(work);
        this.wake();
      });
      this.underWay.set(work, row.tenantId);
    }
    this.wake();
  }

  private async carry(row: Notification): Promise<void> {
    try {
      const data = await this.attempt(row).catch((error: unknown) =>
        this.failed(row, messageOf(error)),
      );
      await this.db.notification.updateMany({ where: { id: row.id }, data });
    } catch (error) {
      this.logger.warn({ err: error, notification_id: row.id }, 'an attempt was not recorded');
    }
  }

  private async attempt(row: Notification): Promise<Progress> {
    if (!row.content) throw new Error('The message has no content');
    const message = await this.complete(row, openContent(this.vault, row, row.content));
    if (!message)
      return this.postponed(receiptDelayMs(ageOf(row)), 'Its receipt is not anchored yet');

    const sending = await this.channels.send(row, message, this.stopping.signal);
    const content = this.settings.NOTIFICATIONS_READABLE
      ? sealContent(this.vault, row, message)
      : null;
    if (!sending) return { status: 'no_channel', dueAt: null, problem: null, content };
    const { channel, problem, isFinal, retryAfterMs } = sending;
    const tried = { channel, problem, attempts: row.attempts + 1 };
    if (problem === null) return { ...tried, status: 'sent', dueAt: null, content };
    return {
      ...tried,
      ...(isFinal ? this.postponed(null, problem) : this.failed(row, problem, retryAfterMs)),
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

  private failed(row: Notification, problem: string, retryAfterMs?: number): Progress {
    const attempts = row.attempts + 1;
    const delayMs = retryDelayMs({
      failures: attempts,
      ageMs: ageOf(row),
      retryAfterMs,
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
