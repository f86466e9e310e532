import { found } from '@doorstep/kernel';
import { notificationWebhookChanged } from '@doorstep/messages';
import { Vault, WritePath } from '@doorstep/messaging';
import { newWebhookSecret } from '@doorstep/sdk';
import type { Caller, Webhook } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { WebhookView } from './schemas.js';

const contextOf = (tenantId: string): string => `notification-webhook:${tenantId}`;

/** Each tenant's private way to its own SMS or push service. */
@Injectable()
export class NotificationWebhooks {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
  ) {}

  set(caller: Caller, url: string): Promise<WebhookView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const [{ tenantId }, secret, createdAt] = [caller, newWebhookSecret(), new Date()];
      const terms = { url, secret: this.vault.seal(contextOf(tenantId), secret), createdAt };
      await db.notificationWebhook.upsert({
        where: { tenantId },
        create: { tenantId, ...terms },
        update: terms,
      });
      emit(
        notificationWebhookChanged.of({ tenant_id: tenantId, host: new URL(url).host }, createdAt),
      );
      return { url, secret, created_at: createdAt.toISOString() };
    });
  }

  remove(caller: Caller): Promise<void> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const { tenantId } = caller;
      const { count } = await db.notificationWebhook.deleteMany({ where: { tenantId } });
      if (count > 0)
        emit(notificationWebhookChanged.of({ tenant_id: tenantId, host: null }, new Date()));
    });
  }

  async read({ tenantId }: Caller): Promise<WebhookView> {
    const row = await this.db.notificationWebhook.findUnique({ where: { tenantId } });
    const { url, createdAt } = found(row, 'notification_webhook.not_found');
    return { url, created_at: createdAt.toISOString() };
  }

  async endpointOf(tenantId: string): Promise<Pick<Webhook, 'url' | 'secrets'> | null> {
    const row = await this.db.notificationWebhook.findUnique({ where: { tenantId } });
    return row && { url: row.url, secrets: [this.vault.open(contextOf(tenantId), row.secret)] };
  }
}
