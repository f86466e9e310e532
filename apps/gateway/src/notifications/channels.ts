import { type Attempt, SETTINGS, WebhookSender } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Notification } from '../generated/client.js';
import type { Settings } from '../settings.js';
import type { Content } from './content.js';
import { Mailer, type Mailing } from './mailer.js';
import { NotificationWebhooks } from './notification-webhooks.js';

export interface Sending extends Attempt, Mailing {
  readonly channel: 'webhook' | 'email';
}

/** The ways to a customer: the tenant's own webhook if it has one, and otherwise email. */
@Injectable()
export class Channels implements OnApplicationShutdown {
  private readonly sender: WebhookSender;

  constructor(
    private readonly webhooks: NotificationWebhooks,
    private readonly mailer: Mailer,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.sender = new WebhookSender({ allowPrivate: settings.WEBHOOKS_ALLOW_PRIVATE });
  }

  /** Null if there is no way to this customer. */
  async send(row: Notification, message: Content, stopping: AbortSignal): Promise<Sending | null> {
    const endpoint = await this.webhooks.endpointOf(row.tenantId);
    if (!endpoint) {
      const mailing = await this.mailer.send(row.id, message);
      return mailing && { ...mailing, channel: 'email' };
    }
    const body = JSON.stringify({
      id: row.id,
      tenant_id: row.tenantId,
      created_at: row.createdAt,
      ...message,
    });
    const attempt = await this.sender.send({ ...endpoint, id: row.id, body }, stopping);
    return { ...attempt, channel: 'webhook', isFinal: attempt.status === 410 };
  }

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }
}
