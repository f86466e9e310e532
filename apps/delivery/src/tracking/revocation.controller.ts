import { accept } from '@doorstep/kernel';
import { type Caller, Calling, IdParam, Resource, Route } from '@doorstep/service';
import { Post } from '@nestjs/common';
import { Orders } from '../orders/orders.js';
import { type OrderView, orderView } from '../orders/views.js';
import { revokeLink } from './domain/link.js';

@Resource('delivery-orders', 'Tracking')
export class RevocationController {
  constructor(private readonly orders: Orders) {}

  @Post(':id/revoke-link')
  @Route({
    allow: ['operator', 'partner'],
    summary:
      'Replace the tracking link. While the order is open, its customer is sent the new one.',
    answer: orderView,
  })
  revoke(@Calling() caller: Caller, @IdParam() id: string): Promise<OrderView> {
    return this.orders.change(caller, id, (order) => accept(revokeLink(order, new Date())));
  }
}
