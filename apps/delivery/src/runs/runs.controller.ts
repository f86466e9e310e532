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
import { Runs } from './runs.js';
import * as wire from './schemas.js';

const readers = ['operator', 'auditor', 'partner', 'driver'] as const;
const allow = ['operator', 'driver'] as const;
const answer = wire.runView;

@Resource('runs', 'Runs')
export class RunsController {
  constructor(private readonly runs: Runs) {}

  @Post()
  @Route({
    allow: ['operator'],
    summary: 'Assign orders to a driver as one run',
    status: 201,
    answer,
  })
  create(
    @Calling() caller: Caller,
    @Body({ schema: wire.newRun }) body: wire.NewRun,
  ): Promise<wire.RunView> {
    return this.runs.create(caller, body);
  }

  @Get()
  @Route({ allow: readers, summary: 'List runs, newest first', answer: pageOf(answer) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.runQuery }) query: wire.RunQuery,
  ): Promise<Page<wire.RunView>> {
    return this.runs.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read a run', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.RunView> {
    return this.runs.read(caller, id);
  }

  @Post(':id/optimize')
  @Route({ allow, summary: 'Put the open stops in the shortest order', answer })
  optimize(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.optimization }) body: wire.Optimization,
  ): Promise<wire.RunView> {
    return this.runs.optimize(caller, id, body);
  }

  @Post(':id/reorder')
  @Route({ allow: ['operator'], summary: 'Put the open stops in a given order', answer })
  reorder(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.newOrder }) body: wire.NewOrder,
  ): Promise<wire.RunView> {
    return this.runs.arrange(caller, id, body.delivery_order_ids);
  }
}
