import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Delete, Get, Post, Query } from '@nestjs/common';
import { CustomerKeys } from './customer-keys.js';
import * as wire from './schemas.js';

const allow = ['operator', 'partner', 'customer'] as const;
const answer = wire.customerKeyView;

@Resource('', "Customers' signatures")
export class CoSigningController {
  constructor(private readonly keys: CustomerKeys) {}

  @Post('customer-keys')
  @Route({ allow, summary: "Register a customer's device key or passkey", status: 201, answer })
  register(
    @Calling() caller: Caller,
    @Body({ schema: wire.newCustomerKey }) body: wire.NewCustomerKey,
  ): Promise<wire.CustomerKeyView> {
    return this.keys.register(caller, body);
  }

  @Get('customer-keys')
  @Route({
    allow: [...allow, 'auditor'],
    summary: "List a customer's keys",
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.customerKeyQuery }) query: wire.CustomerKeyQuery,
  ): Promise<Page<wire.CustomerKeyView>> {
    return this.keys.list(caller, query);
  }

  @Delete('customer-keys/:id')
  @Route({ allow: ['operator', 'partner'], summary: "Remove a customer's key", answer })
  remove(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.CustomerKeyView> {
    return this.keys.remove(caller, id);
  }

  @Post('sessions/:id/co-signature')
  @Route({
    allow,
    summary: "Add the customer's signature, before the driver's proof",
    answer: wire.coSigned,
  })
  coSign(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.coSigning }) body: wire.CoSigning,
  ): Promise<wire.CoSigned> {
    return this.keys.coSign(caller, id, body);
  }
}
