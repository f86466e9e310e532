import type { ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { FromDelivery } from './adaptors/from-delivery.js';
import { DriverKeys } from './application/driver-keys.js';
import { ProofRecordsReader } from './application/proof-records.js';
import { Proofs } from './application/proofs.js';
import { Sessions } from './application/sessions.js';
import { TokenGuards } from './application/token-guards.js';
import { DoorstepController } from './http/doorstep.controller.js';
import { ProofRecordsController } from './http/proof-records.controller.js';
import { refusals } from './http/refusals.js';
import { settings } from './settings.js';
import { Database } from './store/database.js';
import { DoorstepStore } from './store/doorstep-store.js';

@Module({
  controllers: [DoorstepController, ProofRecordsController, FromDelivery],
  providers: [DriverKeys, Sessions, Proofs, ProofRecordsReader, TokenGuards, DoorstepStore],
})
class ProximityModule {}

export const proximity: ServiceDefinition = {
  name: 'proximity',
  module: ProximityModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
};
