import type { ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { FromDelivery } from './adaptors/from-delivery.js';
import { FlagsController } from './anomalies/flags.controller.js';
import { Screening } from './anomalies/screening.js';
import { ProofRecordsReader } from './application/proof-records.js';
import { Proofs } from './application/proofs.js';
import { SessionReader } from './application/session-reader.js';
import { Sessions } from './application/sessions.js';
import { TokenGuards } from './application/token-guards.js';
import { CoSigningController } from './co-signing/co-signing.controller.js';
import { CustomerKeys } from './co-signing/customer-keys.js';
import { DisputesController } from './disputes/disputes.controller.js';
import { Disputes } from './disputes/disputes.js';
import { EvidenceLocker } from './evidence/evidence-locker.js';
import { EvidenceController } from './evidence/evidence.controller.js';
import { DoorstepController } from './http/doorstep.controller.js';
import { ProofRecordsController } from './http/proof-records.controller.js';
import { refusals } from './http/refusals.js';
import { DriverKeys } from './keys/driver-keys.js';
import { KeysController } from './keys/keys.controller.js';
import { OfflineNonces } from './keys/offline-nonces.js';
import { PolicyController } from './policy/policy.controller.js';
import { FromAnchoring } from './receipt-checks/from-anchoring.js';
import { ReceiptChecker } from './receipt-checks/receipt-checker.js';
import { settings } from './settings.js';
import { personalData } from './personal-data.js';
import { Database } from './store/database.js';
import { DoorstepStore } from './store/doorstep-store.js';

@Module({
  controllers: [
    KeysController,
    DoorstepController,
    PolicyController,
    CoSigningController,
    EvidenceController,
    FlagsController,
    DisputesController,
    ProofRecordsController,
    FromDelivery,
    FromAnchoring,
    Screening,
  ],
  providers: [
    DriverKeys,
    Sessions,
    Proofs,
    ProofRecordsReader,
    TokenGuards,
    DoorstepStore,
    SessionReader,
    OfflineNonces,
    CustomerKeys,
    EvidenceLocker,
    Disputes,
    ReceiptChecker,
  ],
})
class ProximityModule {}

export const proximity: ServiceDefinition = {
  name: 'proximity',
  module: ProximityModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
  personalData,
};
