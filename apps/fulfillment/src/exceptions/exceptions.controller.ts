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
import { Exceptions } from './exceptions.js';
import {
  exceptionQuery,
  type ExceptionQuery,
  type ExceptionView,
  exceptionView as answer,
  type Resolution,
  resolution,
} from './schemas.js';

const readers = ['operator', 'auditor'] as const;

@Resource('fulfillment-exceptions', 'Fulfillment')
export class ExceptionsController {
  constructor(private readonly exceptions: Exceptions) {}

  @Get()
  @Route({
    allow: readers,
    summary: "List the operator's queue, newest first",
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: exceptionQuery }) query: ExceptionQuery,
  ): Promise<Page<ExceptionView>> {
    return this.exceptions.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read an exception', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ExceptionView> {
    return this.exceptions.read(caller, id);
  }

  @Post(':id/resolve')
  @Route({
    allow: ['operator'],
    summary: 'Act on an exception, and take it out of the queue',
    answer,
  })
  resolve(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: resolution }) body: Resolution,
  ): Promise<ExceptionView> {
    return this.exceptions.resolve(caller, id, body);
  }
}
