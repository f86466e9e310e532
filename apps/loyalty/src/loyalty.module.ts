import { FromTenants, type ServiceDefinition, serviceSettings } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { AccountReader } from './accounts/account-reader.js';
import { AccountsController } from './accounts/accounts.controller.js';
import { Accounts } from './accounts/accounts.js';
import { Database } from './database.js';
import { Earnings } from './earning/earning.js';
import { FromFrontOfHouse } from './earning/from-front-of-house.js';
import { FromOnlineOrdering } from './earning/from-online-ordering.js';
import { PaymentsController } from './earning/payments.controller.js';
import { HoldsController } from './holds/holds.controller.js';
import { Holds } from './holds/holds.js';
import { FilesController } from './imports/files.controller.js';
import { MemberExport } from './imports/member-export.js';
import { MemberImport } from './imports/member-import.js';
import { ExpiryTimer } from './ledger/expiry-timer.js';
import { personalData } from './personal-data.js';
import { ProgramController } from './program/program.controller.js';
import { Programs } from './program/programs.js';
import { refusals } from './refusals.js';

@Module({
  controllers: [
    FromTenants,
    AccountsController,
    FilesController,
    HoldsController,
    PaymentsController,
    ProgramController,
    FromFrontOfHouse,
    FromOnlineOrdering,
  ],
  providers: [
    Accounts,
    Earnings,
    Holds,
    AccountReader,
    Programs,
    ExpiryTimer,
    MemberImport,
    MemberExport,
  ],
})
class LoyaltyModule {}

export const loyalty: ServiceDefinition = {
  name: 'loyalty',
  module: LoyaltyModule,
  settings: serviceSettings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
  personalData,
  pastedIds: { customer_id: ['accounts.customer_id'], order_ref: ['orders.ref'] },
};
