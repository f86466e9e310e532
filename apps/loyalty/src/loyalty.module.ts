import { type ServiceDefinition, serviceSettings } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { FromFrontOfHouse } from './adaptors/from-front-of-house.js';
import { FromOnlineOrdering } from './adaptors/from-online-ordering.js';
import { Accounts } from './application/accounts.js';
import { Earnings } from './application/earnings.js';
import { Holds } from './application/holds.js';
import { LookUps } from './application/look-ups.js';
import { Programs } from './application/programs.js';
import { Timekeeper } from './application/timekeeper.js';
import { MemberExport } from './files/member-export.js';
import { MemberImport } from './files/member-import.js';
import { AccountsController } from './http/accounts.controller.js';
import { FilesController } from './http/files.controller.js';
import { HoldsController } from './http/holds.controller.js';
import { PaymentsController } from './http/payments.controller.js';
import { ProgramController } from './http/program.controller.js';
import { refusals } from './http/refusals.js';
import { personalData } from './personal-data.js';
import { Database } from './store/database.js';

@Module({
  controllers: [
    AccountsController,
    FilesController,
    HoldsController,
    PaymentsController,
    ProgramController,
    FromFrontOfHouse,
    FromOnlineOrdering,
  ],
  providers: [Accounts, Earnings, Holds, LookUps, Programs, Timekeeper, MemberImport, MemberExport],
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
};
