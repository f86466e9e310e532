import {
  FleetJobCipher,
  Notifier,
  type ServiceDefinition,
  SETTINGS,
  WebhookSender,
} from '@doorstep/service';
import { Module } from '@nestjs/common';
import { CallbackBodies } from './callbacks/callback-bodies.js';
import { CallbacksController } from './callbacks/callbacks.controller.js';
import { Callbacks } from './callbacks/callbacks.js';
import { Handoffs } from './callbacks/handoffs.js';
import { Signatures } from './callbacks/signatures.js';
import { Fleet } from './calls/fleet.js';
import { ProviderCaller } from './calls/provider-caller.js';
import { CertificationsController } from './certification/certifications.controller.js';
import { Certifications } from './certification/certifications.js';
import { Codes } from './codes.js';
import { Database } from './database.js';
import { ExceptionsController } from './exceptions/exceptions.controller.js';
import { Exceptions } from './exceptions/exceptions.js';
import { ProviderHealthController } from './health/health.controller.js';
import { ProviderHealth } from './health/provider-health.js';
import { FromDoorstep } from './legs/from-doorstep.js';
import { SagaRunner } from './legs/saga-runner.js';
import { Sagas } from './legs/sagas.js';
import { personalData } from './personal-data.js';
import { Keys } from './providers/keys.js';
import { ProvidersController } from './providers/providers.controller.js';
import { Providers } from './providers/providers.js';
import { ConsentsController } from './recipients/consents.controller.js';
import { Consents } from './recipients/consents.js';
import { RecipientsController } from './recipients/recipients.controller.js';
import { Recipients } from './recipients/recipients.js';
import { refusals } from './refusals.js';
import { RequestsController } from './requests/requests.controller.js';
import { Requests } from './requests/requests.js';
import { type Settings, settings } from './settings.js';

@Module({
  controllers: [
    RecipientsController,
    ConsentsController,
    ProvidersController,
    CertificationsController,
    CallbacksController,
    ProviderHealthController,
    RequestsController,
    ExceptionsController,
    FromDoorstep,
  ],
  providers: [
    Recipients,
    Consents,
    Codes,
    Providers,
    Keys,
    Certifications,
    Signatures,
    Callbacks,
    CallbackBodies,
    Handoffs,
    Requests,
    Exceptions,
    Sagas,
    SagaRunner,
    ProviderCaller,
    Fleet,
    ProviderHealth,
    FleetJobCipher,
    Notifier,
    {
      provide: WebhookSender,
      inject: [SETTINGS],
      useFactory: (given: Settings) =>
        new WebhookSender({ allowPrivate: given.WEBHOOKS_ALLOW_PRIVATE }),
    },
  ],
})
class FulfillmentModule {}

export const fulfillment: ServiceDefinition = {
  name: 'fulfillment',
  module: FulfillmentModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
  personalData,
  pastedIds: {
    customer_id: ['recipients.customer_id'],
    order_id: ['fulfillment_requests.order_id'],
  },
};
