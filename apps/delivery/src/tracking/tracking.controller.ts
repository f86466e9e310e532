import { found, timestamp } from '@doorstep/kernel';
import { type Caller, Calling, Internal, Resource, Route } from '@doorstep/service';
import { Get, Header, Param } from '@nestjs/common';
import { z } from 'zod';
import { Database } from '../database.js';
import { findOrder } from '../orders/order-store.js';
import { orderView, viewOrder } from '../orders/views.js';
import { type LinkHolder, Links } from './links.js';

// A link may be forwarded, so it shows no name, phone or street.
const trackingView = orderView
  .pick({
    order_id: true,
    status: true,
    last_position: true,
    eta: true,
    requires_proof: true,
    proof_event_id: true,
    requested_at: true,
    promised_at: true,
    late: true,
    dispatched_at: true,
    arrived_at: true,
    delivered_at: true,
    ended_at: true,
  })
  .extend({
    customer_id: z.string().describe('Send it, with `order_id`, to open the doorstep session'),
    destination: orderView.shape.destination.pick({ latitude: true, longitude: true }),
    link_expires_at: timestamp.nullable(),
  });
type TrackingView = z.output<typeof trackingView>;

@Resource('tracking', 'Tracking')
export class TrackingController {
  constructor(
    private readonly db: Database,
    private readonly links: Links,
  ) {}

  @Get()
  @Header('cache-control', 'no-store')
  @Route({ allow: ['customer'], summary: "Follow the link token's delivery", answer: trackingView })
  async read(@Calling() { tenantId, subject }: Caller): Promise<TrackingView> {
    const order = found(
      await findOrder(this.db, tenantId, found(subject, 'link.not_found')),
      'link.not_found',
    );
    const view = viewOrder(order);
    return trackingView.parse({
      ...view,
      last_position: order.status === 'in_transit' ? view.last_position : null,
      customer_id: order.customerId ?? 'guest',
      link_expires_at: this.links.expiryOf(order)?.toISOString() ?? null,
    });
  }
}

@Internal('links')
export class LinksController {
  constructor(private readonly links: Links) {}

  @Get(':token')
  @Route({ allow: 'anyone', summary: 'Say what a link token reaches' })
  resolve(@Param('token') token: string): Promise<LinkHolder> {
    return this.links.resolve(token);
  }
}
