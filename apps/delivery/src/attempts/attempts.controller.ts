import { type Caller, Calling, IdParam, Resource, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import { COMMANDS } from '../orders/commands.js';
import type { Command } from '../orders/domain/command.js';
import type { Amendment } from '../orders/domain/details.js';
import { Orders } from '../orders/orders.js';
import { amendment } from '../orders/schemas.js';
import { type OrderView, orderView as answer } from '../orders/views.js';
import { Attempts } from './attempts.js';

@Resource('delivery-orders', 'Delivery orders')
export class AttemptsController {
  constructor(
    private readonly attempts: Attempts,
    private readonly orders: Orders,
  ) {}

  @Post(':id/retry')
  @Route({
    allow: ['operator', 'partner'],
    summary: 'Try a failed delivery again, as a new delivery order with any corrections',
    status: 201,
    answer,
  })
  retry(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: amendment }) corrections: Amendment,
  ): Promise<OrderView> {
    return this.attempts.retry(caller, id, corrections);
  }

  @Post(':id/return')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Record that undelivered goods are back',
    answer,
  })
  return(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.return }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }
}
