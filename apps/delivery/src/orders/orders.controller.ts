import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import type { Amendment, NewOrder } from './domain/details.js';
import { Orders } from './orders.js';
import { amendment, assignment, newOrder, type OrderQuery, orderQuery } from './schemas.js';
import { type OrderView, orderView as answer } from './views.js';

const readers = ['operator', 'auditor', 'partner', 'driver'] as const;

@Resource('delivery-orders', 'Delivery orders')
export class OrdersController {
  constructor(private readonly orders: Orders) {}

  @Post()
  @Route({
    allow: ['operator', 'partner'],
    summary: 'Create a delivery order',
    status: 201,
    answer,
  })
  create(
    @Calling() caller: Caller,
    @Body({ schema: newOrder }) details: NewOrder,
  ): Promise<OrderView> {
    return this.orders.create(caller, details);
  }

  @Get()
  @Route({ allow: readers, summary: 'List delivery orders, newest first', answer: pageOf(answer) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: orderQuery }) query: OrderQuery,
  ): Promise<Page<OrderView>> {
    return this.orders.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read a delivery order', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<OrderView> {
    return this.orders.read(caller, id);
  }

  @Post(':id/assign')
  @Route({ allow: ['operator'], summary: 'Assign or reassign an open order', answer })
  assign(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: assignment }) body: { driver_id: string },
  ): Promise<OrderView> {
    return this.orders.assign(caller, id, body.driver_id);
  }

  @Patch(':id')
  @Route({
    allow: ['operator', 'partner'],
    summary: "Complete or correct an open order's details",
    answer,
  })
  amend(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: amendment }) changes: Amendment,
  ): Promise<OrderView> {
    return this.orders.amend(caller, id, changes);
  }
}
