import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Get, Query } from '@nestjs/common';
import { z } from 'zod';
import { type OperationView, operationView } from '../sync/schemas.js';
import {
  historyView,
  type HistoryView,
  operationQuery,
  pointView,
  type PointView,
  trailQuery,
  type TrailQuery,
} from './schemas.js';
import { OrderRecords } from './order-records.js';

@Resource('delivery-orders', 'Delivery orders')
export class RecordsController {
  constructor(private readonly records: OrderRecords) {}

  @Get(':id/trail')
  @Route({
    allow: ['operator', 'auditor', 'partner', 'driver'],
    summary: 'Read the trail, oldest first',
    answer: pageOf(pointView),
  })
  trail(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: trailQuery }) page: TrailQuery,
  ): Promise<Page<PointView>> {
    return this.records.trail(caller, id, page);
  }

  @Get(':id/history')
  @Route({
    allow: ['operator', 'auditor', 'partner'],
    summary: 'List what happened, as we heard of it',
    answer: pageOf(historyView),
  })
  history(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: pageQuery(z.guid()) }) page: PageRequest,
  ): Promise<Page<HistoryView>> {
    return this.records.history(caller, id, page);
  }

  @Get(':id/operations')
  @Route({
    allow: ['operator', 'auditor'],
    summary: 'List what drivers uploaded: applied, waiting and flagged',
    answer: pageOf(operationView),
  })
  operations(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: operationQuery }) page: PageRequest<number>,
  ): Promise<Page<OperationView>> {
    return this.records.operations(caller, id, page);
  }
}
