import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import { READERS, WRITERS } from '../roles.js';
import { AccountReader } from './account-reader.js';
import { Accounts } from './accounts.js';
import {
  accountQuery,
  type AccountQuery,
  type AccountView,
  accountView,
  adjustment,
  type Enrolment,
  enrolment,
  memberDetails,
  type MemberDetails,
  numberedQuery,
  type PointsRequest,
  pointsRequest,
  type Suspension,
  suspension,
  transactionView,
  type TransactionView,
} from './schemas.js';

const command = { allow: WRITERS, answer: accountView } as const;

@Resource('loyalty/accounts', 'Loyalty accounts')
export class AccountsController {
  constructor(
    private readonly accounts: Accounts,
    private readonly reader: AccountReader,
  ) {}

  @Post()
  @Route({ ...command, summary: 'Enrol a customer', status: 201 })
  enrol(
    @Calling() caller: Caller,
    @Body({ schema: enrolment }) body: Enrolment,
  ): Promise<AccountView> {
    return this.accounts.enrol(caller, body);
  }

  @Get()
  @Route({ allow: READERS, summary: 'Find accounts', answer: pageOf(accountView) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: accountQuery }) query: AccountQuery,
  ): Promise<Page<AccountView>> {
    return this.reader.accounts(caller, query);
  }

  @Get(':id')
  @Route({ allow: READERS, summary: 'Read an account', answer: accountView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<AccountView> {
    return this.reader.account(caller, id);
  }

  @Patch(':id')
  @Route({ ...command, summary: "Change a member's name or email" })
  update(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: memberDetails }) body: MemberDetails,
  ): Promise<AccountView> {
    return this.accounts.update(caller, id, body);
  }

  @Get(':id/transactions')
  @Route({
    allow: READERS,
    summary: 'List the ledger, newest first',
    answer: pageOf(transactionView),
  })
  transactions(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: numberedQuery }) query: PageRequest<number>,
  ): Promise<Page<TransactionView>> {
    return this.reader.transactions(caller, id, query);
  }

  @Post(':id/accruals')
  @Route({ ...command, summary: 'Add points' })
  accrue(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: pointsRequest }) body: PointsRequest,
  ): Promise<AccountView> {
    return this.accounts.accrue(caller, id, body);
  }

  @Post(':id/redemptions')
  @Route({ ...command, summary: 'Spend points' })
  redeem(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: pointsRequest }) body: PointsRequest,
  ): Promise<AccountView> {
    return this.accounts.redeem(caller, id, body);
  }

  @Post(':id/adjustments')
  @Route({ ...command, allow: ['operator'], summary: 'Correct the balance, up or down' })
  adjust(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: adjustment }) body: PointsRequest,
  ): Promise<AccountView> {
    return this.accounts.adjust(caller, id, body);
  }

  @Post(':id/suspend')
  @Route({ ...command, summary: 'Stop an account from earning and spending' })
  suspend(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: suspension }) body: Suspension,
  ): Promise<AccountView> {
    return this.accounts.suspend(caller, id, body.reason);
  }

  @Post(':id/reactivate')
  @Route({ ...command, summary: 'End a suspension' })
  reactivate(@Calling() caller: Caller, @IdParam() id: string): Promise<AccountView> {
    return this.accounts.reactivate(caller, id);
  }
}
