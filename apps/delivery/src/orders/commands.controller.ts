import { type Caller, Calling, IdParam, Resource, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import { COMMANDS } from './commands.js';
import type { Command } from './domain/command.js';
import { Orders } from './orders.js';
import { type OrderView, orderView as answer } from './views.js';

const allow = ['operator', 'driver'] as const;

@Resource('delivery-orders', 'Delivery orders')
export class CommandsController {
  constructor(private readonly orders: Orders) {}

  @Post(':id/dispatch')
  @Route({ allow, summary: 'Record that the driver has left', answer })
  dispatch(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.dispatch }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/locations')
  @Route({ allow, summary: 'Add points to the trail', answer })
  locations(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.locations }) command: Command,
  ): Promise<OrderView> {
    return this.orders.track(caller, id, command);
  }

  @Post(':id/confirm')
  @Route({ allow, summary: 'Confirm the handover without a proof', answer })
  confirm(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.confirm }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/payment')
  @Route({ allow, summary: 'Record payment for a delivered order', answer })
  payment(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.payment }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/issues')
  @Route({ allow, summary: 'Report an issue, which ends nothing', answer })
  issues(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.issues }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/fail')
  @Route({ allow, summary: 'Give up on the handover', answer })
  fail(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.fail }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/cancel')
  @Route({ allow: ['operator', 'partner'], summary: 'Call an open order off', answer })
  cancel(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.cancel }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/retire')
  @Route({ allow, summary: 'Confirm that the driver knows of the cancellation', answer })
  retire(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.retire }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }

  @Post(':id/review')
  @Route({ allow: ['operator'], summary: 'Mark flagged work as dealt with', answer })
  review(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: COMMANDS.review }) command: Command,
  ): Promise<OrderView> {
    return this.orders.run(caller, id, command);
  }
}
