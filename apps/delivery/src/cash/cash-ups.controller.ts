import { type Caller, Calling, IdParam, Resource, Route } from '@doorstep/service';
import { Body, Get, Post } from '@nestjs/common';
import { CashUps } from './cash-ups.js';
import { type CashUpView, cashUpView as answer, type Count, count } from './schemas.js';

@Resource('shifts', 'Shifts')
export class CashUpsController {
  constructor(private readonly cashUps: CashUps) {}

  @Get(':id/cash-up')
  @Route({
    allow: ['operator', 'auditor', 'driver'],
    summary: "Read a shift's cash-up, or what it would be now",
    answer,
  })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<CashUpView> {
    return this.cashUps.read(caller, id);
  }

  @Post(':id/cash-up')
  @Route({ allow: ['operator'], summary: "Count a driver's cash, and end the shift", answer })
  record(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: count }) body: Count,
  ): Promise<CashUpView> {
    return this.cashUps.record(caller, id, body);
  }
}
