import { notificationRequested } from '@doorstep/messages';
import { ConsumesBatch, type Received } from '@doorstep/messaging';
import { type Caller, Calling, type Page, pageOf, Resource, Route } from '@doorstep/service';
import { Body, Controller, Delete, Get, Put, Query } from '@nestjs/common';
import { NotificationWebhooks } from './notification-webhooks.js';
import { Notifications } from './notifications.js';
import {
  newWebhook,
  notificationQuery,
  type NotificationQuery,
  notificationView,
  type NotificationView,
  webhookView,
  type WebhookView,
} from './schemas.js';

/** Never an auditor: a message can hold a link or a code. */
const allow = ['operator'] as const;

@Resource('', 'Notifications')
export class NotificationsController {
  constructor(
    private readonly notifications: Notifications,
    private readonly webhooks: NotificationWebhooks,
  ) {}

  @Get('notifications')
  @Route({
    allow,
    summary: "List the last week's messages to customers, newest first",
    answer: pageOf(notificationView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: notificationQuery }) query: NotificationQuery,
  ): Promise<Page<NotificationView>> {
    return this.notifications.list(caller, query);
  }

  @Put('notification-webhook')
  @Route({
    allow,
    summary: 'Send messages to your own service, under a new secret',
    answer: webhookView,
  })
  setWebhook(
    @Calling() caller: Caller,
    @Body({ schema: newWebhook }) body: { url: string },
  ): Promise<WebhookView> {
    return this.webhooks.set(caller, body.url);
  }

  @Get('notification-webhook')
  @Route({ allow, summary: 'See where messages go', answer: webhookView })
  readWebhook(@Calling() caller: Caller): Promise<WebhookView> {
    return this.webhooks.read(caller);
  }

  @Delete('notification-webhook')
  @Route({ allow, summary: 'Go back to email', status: 204 })
  removeWebhook(@Calling() caller: Caller): Promise<void> {
    return this.webhooks.remove(caller);
  }
}

@Controller()
export class FromNotificationPort {
  constructor(private readonly notifications: Notifications) {}

  @ConsumesBatch(notificationRequested)
  queue(requests: Received<typeof notificationRequested>[]): Promise<void> {
    return this.notifications.queue(requests);
  }
}
