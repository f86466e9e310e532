import { accept, type Decision, refuse } from '@doorstep/kernel';

export type LinkRefusal = 'link.other_order' | 'link.other_customer' | 'link.delivery_over';

/** A customer's link opens sessions for its own delivery, and only until that has ended. */
export function approveOpening(
  link: { orderId: string; customerId: string | null; open: boolean },
  session: { orderId: string; customerId: string },
): Decision<null, LinkRefusal> {
  if (session.orderId !== link.orderId) return refuse('link.other_order');
  if (session.customerId !== (link.customerId ?? session.customerId))
    return refuse('link.other_customer');
  return link.open ? accept(null) : refuse('link.delivery_over');
}
