import type { ServiceDefinition } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { ChainWriter } from './application/chain-writer.js';
import { Confirmations } from './application/confirmations.js';
import { LagGuard } from './application/lag-guard.js';
import { LogKeys } from './application/log-keys.js';
import { LogMetrics } from './application/log-metrics.js';
import { LogReader } from './application/log-reader.js';
import { Recovery } from './application/recovery.js';
import { Sealer } from './application/sealer.js';
import { Sender } from './application/sender.js';
import { AuditTrail } from './audit/audit-trail.js';
import { AuditController } from './audit/audit.controller.js';
import { FromEveryContext } from './audit/from-every-context.js';
import { Chain } from './chain/chain.js';
import { CredentialsController } from './http/credentials.controller.js';
import { InclusionsController } from './http/inclusions.controller.js';
import { LogController } from './http/log.controller.js';
import { refusals } from './http/refusals.js';
import { CatchUp } from './receipt-checks/catch-up.js';
import { FromProximity } from './receipt-checks/from-proximity.js';
import { settings } from './settings.js';
import { Database } from './store/database.js';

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
    Sender,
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
