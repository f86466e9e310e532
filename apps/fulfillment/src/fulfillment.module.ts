import {
  FleetSeal,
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
import { Carrier } from './calls/carrier.js';
import { Fleet } from './calls/fleet.js';
import { CertificationsController } from './certification/certifications.controller.js';
import { Certifications } from './certification/certifications.js';
import { Codes } from './codes.js';
import { ProviderHealthController } from './health/health.controller.js';
import { ProviderHealth } from './health/provider-health.js';
import { FromDoorstep } from './legs/adaptors/from-doorstep.js';
import { Exceptions } from './legs/application/exceptions.js';
import { Requests } from './legs/application/requests.js';
import { SagaRunner } from './legs/application/saga-runner.js';
import { Sagas } from './legs/application/sagas.js';
import { ExceptionsController } from './legs/http/exceptions.controller.js';
import { RequestsController } from './legs/http/requests.controller.js';
import { Keys } from './providers/keys.js';
import { ProvidersController } from './providers/providers.controller.js';
import { Providers } from './providers/providers.js';
import { ConsentsController } from './recipients/consents.controller.js';
import { Consents } from './recipients/consents.js';
import { RecipientsController } from './recipients/recipients.controller.js';
import { Recipients } from './recipients/recipients.js';
import { refusals } from './refusals.js';
import { type Settings, settings } from './settings.js';
import { personalData } from './personal-data.js';
import { Database } from './store/database.js';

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
    Carrier,
    Fleet,
    ProviderHealth,
    FleetSeal,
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
};
