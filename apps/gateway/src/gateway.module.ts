import { EventStreams, Notifier, type ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { ApiKeysController } from './access/api-keys.controller.js';
import { ApiKeys } from './access/api-keys.js';
import { EnrolmentsController } from './access/enrolments.controller.js';
import { Enrolments } from './access/enrolments.js';
import { KeyIdentifier } from './access/key-identifier.js';
import { RateLimits } from './access/rate-limits.js';
import { Database } from './database.js';
import { IntakeController } from './intake/intake.controller.js';
import { FromSellerReceipts } from './jdispatch/from-delivery.js';
import { JDispatchIntake } from './jdispatch/intake.js';
import { ReceiptFormat } from './jdispatch/receipt-format.js';
import { Channels } from './notifications/channels.js';
import { Mailer } from './notifications/mailer.js';
import { NotificationSender } from './notifications/notification-sender.js';
import { NotificationWebhooks } from './notifications/notification-webhooks.js';
import {
  FromNotificationPort,
  NotificationsController,
} from './notifications/notifications.controller.js';
import { Notifications } from './notifications/notifications.js';
import { MergedDocument } from './overview/merged-document.js';
import { OverviewController } from './overview/overview.controller.js';
import { serveSwaggerUi } from './overview/swagger-ui.js';
import { Pages } from './pages/pages.js';
import { personalData } from './personal-data.js';
import { Erasures } from './privacy/erasures.js';
import { LegalHolds } from './privacy/legal-holds.js';
import { PersonalDataClient } from './privacy/personal-data-client.js';
import { PersonalDataController } from './privacy/privacy.controller.js';
import { RetentionPolicies } from './privacy/retention.js';
import { DisputeBundle } from './receipts/dispute-bundle.js';
import { DisputeBundleController, ReceiptsController } from './receipts/receipts.controller.js';
import { Receipts } from './receipts/receipts.js';
import { refusals } from './refusals.js';
import { forwardRequests } from './routing/forwarding.js';
import { Services } from './routing/services.js';
import { StreamRelay } from './routing/stream-relay.js';
import { settings } from './settings.js';
import { TenantsController } from './tenants/tenants.controller.js';
import { Tenants } from './tenants/tenants.js';
import { LinkHolders } from './tracking/link-holders.js';
import { TrackController } from './tracking/track.controller.js';
import { Endpoints } from './webhooks/endpoints.js';
import { FanOut } from './webhooks/fan-out.js';
import { Feed } from './webhooks/feed.js';
import { Messages } from './webhooks/messages.js';
import { WebhookDispatcher } from './webhooks/webhook-dispatcher.js';
import { FeedController, WebhooksController } from './webhooks/webhooks.controller.js';

@Module({
  controllers: [
    TenantsController,
    ApiKeysController,
    EnrolmentsController,
    ReceiptsController,
    DisputeBundleController,
    IntakeController,
    TrackController,
    NotificationsController,
    FromNotificationPort,
    WebhooksController,
    FeedController,
    FanOut,
    FromSellerReceipts,
    PersonalDataController,
    OverviewController,
  ],
  providers: [
    Tenants,
    ApiKeys,
    Enrolments,
    Pages,
    KeyIdentifier,
    RateLimits,
    Services,
    EventStreams,
    StreamRelay,
    Receipts,
    DisputeBundle,
    LinkHolders,
    Notifier,
    Notifications,
    NotificationWebhooks,
    Channels,
    Mailer,
    NotificationSender,
    Endpoints,
    Messages,
    WebhookDispatcher,
    ReceiptFormat,
    JDispatchIntake,
    Feed,
    PersonalDataClient,
    LegalHolds,
    Erasures,
    RetentionPolicies,
    MergedDocument,
  ],
})
class GatewayModule {}

export const gateway: ServiceDefinition = {
  name: 'gateway',
  module: GatewayModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
  personalData,
  edge: {
    identifier: KeyIdentifier,
    addRoutes(app) {
      serveSwaggerUi(app);
      app.get(Pages).addRoutes(app.getHttpAdapter().getInstance());
      forwardRequests(
        app.getHttpAdapter().getInstance(),
        app.get(Services),
        app.get(StreamRelay),
        app.get(RateLimits),
      );
      app.get(JDispatchIntake).addRoute(app.getHttpAdapter().getInstance());
    },
  },
};
