import { DAY_MS, dialable } from '@doorstep/kernel';
import type { notificationRequested } from '@doorstep/messages';
import { type Received, Vault, WritePath } from '@doorstep/messaging';
import {
  type Caller,
  Jobs,
  Notifier,
  type Page,
  SETTINGS,
  toPage,
  spellingsOf,
} from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Settings } from '../settings.js';
import { openContent, sealContent } from './content.js';
import { NotificationSender } from './notification-sender.js';
import type { NotificationQuery, NotificationView } from './schemas.js';

const KEEP_MS = 7 * DAY_MS;

@Injectable()
export class Notifications {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
    private readonly notifier: Notifier,
    private readonly sender: NotificationSender,
    @Inject(SETTINGS) private readonly settings: Settings,
    jobs: Jobs,
  ) {
    jobs.prune('forget-notifications', (limit) =>
      db.notification.deleteMany({
        where: { createdAt: { lt: new Date(Date.now() - KEEP_MS) } },
        limit,
      }),
    );
  }

  async queue(requests: readonly Received<typeof notificationRequested>[]): Promise<void> {
    await this.writes.consumeAll(requests, async ({ db, events }) => {
      const now = new Date();
      const tenants = await db.tenant.findMany({
        where: { id: { in: [...new Set(events.map(({ origin }) => origin.tenantId))] } },
        select: { id: true, country: true },
      });
      const countries = new Map(tenants.map(({ id, country }) => [id, country]));
      const data = events.map(({ origin: { tenantId }, payload }) => {
        const message = this.notifier.open(tenantId, payload);
        message.to.phone_dialable ??= dialable(message.to.phone, countries.get(tenantId));
        const row = {
          tenantId,
          id: payload.notification_id,
          kind: message.kind,
          orderId: message.order_id,
          aboutId:
            message.data.delivery_order_id ?? message.data.request_id ?? message.data.recipient_id,
        };
        return {
          ...row,
          content: sealContent(this.vault, row, message),
          createdAt: now,
          dueAt: now,
        };
      });
      await db.notification.createMany({ data, skipDuplicates: true });
    });
    this.sender.wake();
  }

  async list({ tenantId }: Caller, query: NotificationQuery): Promise<Page<NotificationView>> {
    const rows = await this.db.notification.findMany({
      where: {
        tenantId,
        orderId: { in: spellingsOf(query.order_id) },
        status: query.status,
        id: { lt: query.cursor },
      },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, {
      position: (row) => row.id,
      view: (row) => ({
        id: row.id,
        kind: row.kind,
        order_id: row.orderId,
        status: row.status,
        channel: row.channel,
        attempts: row.attempts,
        problem: row.problem,
        created_at: row.createdAt.toISOString(),
        content:
          this.settings.NOTIFICATIONS_READABLE && row.content
            ? openContent(this.vault, row, row.content)
            : null,
      }),
    });
  }
}
