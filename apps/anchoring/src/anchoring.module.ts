import type { ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { AuditTrail } from './audit/audit-trail.js';
import { AuditController } from './audit/audit.controller.js';
import { FromEveryContext } from './audit/from-every-context.js';
import { ChainWriter } from './chain/chain-writer.js';
import { Chain } from './chain/chain.js';
import { Confirmations } from './chain/confirmations.js';
import { LagGuard } from './chain/lag-guard.js';
import { TransactionSender } from './chain/transaction-sender.js';
import { Sealer } from './checkpoints/sealer.js';
import { CredentialsController } from './credentials/credentials.controller.js';
import { Database } from './database.js';
import { Recovery } from './journal/recovery.js';
import { InclusionsController } from './log/inclusions.controller.js';
import { LogKeys } from './log/log-keys.js';
import { LogMetrics } from './log/log-metrics.js';
import { LogReader } from './log/log-reader.js';
import { LogController } from './log/log.controller.js';
import { CatchUp } from './receipt-checks/catch-up.js';
import { FromProximity } from './receipt-checks/from-proximity.js';
import { refusals } from './refusals.js';
import { settings } from './settings.js';

@Module({
  controllers: [
    LogController,
    InclusionsController,
    CredentialsController,
    AuditController,
    FromEveryContext,
    FromProximity,
  ],
  providers: [
    LogKeys,
    LogReader,
    Sealer,
    ChainWriter,
    TransactionSender,
    Confirmations,
    LagGuard,
    Chain,
    Recovery,
    LogMetrics,
    AuditTrail,
    CatchUp,
  ],
})
class AnchoringModule {}

export const anchoring: ServiceDefinition = {
  name: 'anchoring',
  module: AnchoringModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
};
