import {
  type Caller,
  Calling,
  HandleParam,
  IdParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Kitchen } from './kitchen.js';
import { type KitchenOrderView, kitchenOrderView, type Readiness, readiness } from './schemas.js';

@Resource('', 'Kitchen')
export class KitchenController {
  constructor(private readonly kitchen: Kitchen) {}

  @Get('restaurants/:location_id/orders')
  @Route({
    allow: ['operator', 'auditor', 'partner', 'location'],
    summary: 'List the orders that have yet to leave a restaurant, oldest first',
    answer: pageOf(kitchenOrderView),
  })
  list(
    @Calling() caller: Caller,
    @HandleParam('location_id') locationId: string,
    @Query({ schema: pageQuery(z.guid()) }) page: PageRequest,
  ): Promise<Page<KitchenOrderView>> {
    return this.kitchen.list(caller, locationId, page);
  }

  @Post('delivery-orders/:id/ready')
  @Route({
    allow: ['operator', 'partner', 'location'],
    summary: "Move an order's ready time",
    answer: kitchenOrderView,
  })
  ready(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: readiness }) body: Readiness,
  ): Promise<KitchenOrderView> {
    return this.kitchen.moveReadyTime(caller, id, body.ready_at ?? new Date());
  }
}
