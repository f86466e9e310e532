import type { ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { FlagsController } from './anomalies/flags.controller.js';
import { Screening } from './anomalies/screening.js';
import { FromDelivery } from './assignments/from-delivery.js';
import { CoSigningController } from './co-signing/co-signing.controller.js';
import { CustomerKeys } from './co-signing/customer-keys.js';
import { Database } from './database.js';
import { DisputesController } from './disputes/disputes.controller.js';
import { Disputes } from './disputes/disputes.js';
import { EvidenceFiles } from './evidence/evidence-files.js';
import { EvidenceController } from './evidence/evidence.controller.js';
import { DriverKeys } from './keys/driver-keys.js';
import { KeysController } from './keys/keys.controller.js';
import { OfflineNonces } from './keys/offline-nonces.js';
import { personalData } from './personal-data.js';
import { PolicyController } from './policy/policy.controller.js';
import { DoorstepStore } from './proofs/doorstep-store.js';
import { DoorstepController } from './proofs/doorstep.controller.js';
import { ProofRecordsController } from './proofs/proof-records.controller.js';
import { ProofRecordsReader } from './proofs/proof-records.js';
import { Proofs } from './proofs/proofs.js';
import { FromAnchoring } from './receipt-checks/from-anchoring.js';
import { ReceiptChecker } from './receipt-checks/receipt-checker.js';
import { refusals } from './refusals.js';
import { SessionReader } from './sessions/session-reader.js';
import { Sessions } from './sessions/sessions.js';
import { TokenVerifiers } from './sessions/token-verifiers.js';
import { settings } from './settings.js';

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
    TokenVerifiers,
    DoorstepStore,
    SessionReader,
    OfflineNonces,
    CustomerKeys,
    EvidenceFiles,
    Disputes,
    ReceiptChecker,
  ],
})
class ProximityModule {}

const ORDER_IDS = ['assignments', 'sessions', 'policies', 'evidence_consents', 'evidence'].map(
  (table) => `${table}.order_id`,
);

export const proximity: ServiceDefinition = {
  name: 'proximity',
  module: ProximityModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
  personalData,
  pastedIds: {
    order_id: ORDER_IDS,
    order_ids: ORDER_IDS,
    customer_id: ['customer_keys.customer_id', 'sessions.customer_id'],
  },
};
