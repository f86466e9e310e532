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
import { READERS, WRITERS } from '../roles.js';
import { Holds } from './holds.js';
import {
  type CaptureRequest,
  captureRequest,
  type HoldQuery,
  holdQuery,
  holdRequest,
  type HoldRequest,
  holdView,
  type HoldView,
} from './schemas.js';

const command = { allow: WRITERS, answer: holdView } as const;

@Resource('loyalty', 'Loyalty holds')
export class HoldsController {
  constructor(private readonly holds: Holds) {}

  @Post('accounts/:id/holds')
  @Route({ ...command, summary: 'Reserve points for a checkout', status: 201 })
  place(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: holdRequest }) body: HoldRequest,
  ): Promise<HoldView> {
    return this.holds.place(caller, id, body);
  }

  @Get('accounts/:id/holds')
  @Route({ allow: READERS, summary: "List an account's holds", answer: pageOf(holdView) })
  list(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: holdQuery }) query: HoldQuery,
  ): Promise<Page<HoldView>> {
    return this.holds.list(caller, id, query);
  }

  @Get('holds/:id')
  @Route({ allow: READERS, summary: 'Read a hold', answer: holdView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<HoldView> {
    return this.holds.read(caller, id);
  }

  @Post('holds/:id/capture')
  @Route({ ...command, summary: 'Spend the reserved points' })
  capture(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: captureRequest }) body: CaptureRequest,
  ): Promise<HoldView> {
    return this.holds.capture(caller, id, body.points);
  }

  @Post('holds/:id/release')
  @Route({ ...command, summary: 'Free the reserved points' })
  release(@Calling() caller: Caller, @IdParam() id: string): Promise<HoldView> {
    return this.holds.release(caller, id);
  }
}
