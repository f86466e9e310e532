import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { AccountReader } from '../accounts/account-reader.js';
import { accountView, type AccountView } from '../accounts/schemas.js';
import { READERS, WRITERS } from '../roles.js';
import { Earnings } from './earning.js';
import {
  claimRequest,
  type ClaimRequest,
  paymentQuery,
  type PaymentQuery,
  type PaymentView,
  paymentView,
} from './schemas.js';

@Resource('loyalty', 'Loyalty payments')
export class PaymentsController {
  constructor(
    private readonly earnings: Earnings,
    private readonly reader: AccountReader,
  ) {}

  @Get('payments')
  @Route({
    allow: READERS,
    summary: "See what an order's payments earned, or why they did not",
    answer: pageOf(paymentView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: paymentQuery }) query: PaymentQuery,
  ): Promise<Page<PaymentView>> {
    return this.reader.payments(caller, query.order_ref);
  }

  @Post('accounts/:id/claims')
  @Route({
    allow: WRITERS,
    summary: 'Claim a dine-in payment that named nobody',
    answer: accountView,
  })
  claim(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: claimRequest }) body: ClaimRequest,
  ): Promise<AccountView> {
    return this.earnings.claim(caller, id, body);
  }
}
