// Whose drivers and orders a caller may act on.
import { pause, Refused } from '@doorstep/kernel';
import { type Caller, mayActFor } from '@doorstep/service';

/** An assignment made a moment ago may still be on its way from Delivery. */
const ASSIGNMENT_WAITS_MS = [25, 50, 100, 200, 400, 800];

export function requireDriver(caller: Caller, dpId: string): void {
  if (!mayActFor(caller, dpId)) throw new Refused('driver_key.not_yours', { dp_id: dpId });
}

export function requireOrder({ link }: Caller, orderId: string): void {
  if (link && link.orderId !== orderId) throw new Refused('link.other_order');
}

interface Reach {
  OR?: object[];
}

/**
 * The rows that a customer's link reaches, as a filter. An order id can be another customer's too.
 * A row that names no delivery order counts only if, at `time`, the id meant this delivery alone,
 * or if it meets `isTheirs`.
 */
export function reachOfLink({ link, subject }: Caller, time: string, isTheirs?: object): Reach {
  if (!link) return {};
  const unnamed = { deliveryOrderId: null, [time]: { lt: link.until ?? undefined } };
  const others = !link.shared ? [unnamed] : isTheirs ? [{ ...unnamed, ...isTheirs }] : [];
  const own = { orderId: link.orderId, [time]: { gte: link.since } };
  return { ...own, OR: [{ deliveryOrderId: subject }, ...others] };
}

export function sessionsOfLink(caller: Caller): Reach {
  const customerId = caller.link?.customerId;
  return reachOfLink(caller, 'openedAt', customerId ? { customerId } : undefined);
}

/** The delivery order that a request names: a link's own, whatever else it says. */
export function namedDelivery({ link, subject }: Caller, named?: string | null): string | null {
  return link ? subject : (named ?? null);
}

/** Tries again for a while, for as long as the order seems to be another driver's. */
export async function retryUntilAssigned<T>(attempt: () => Promise<T>): Promise<T> {
  for (const waitMs of ASSIGNMENT_WAITS_MS) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Refused && error.code === 'proof.not_the_orders_driver')) throw error;
      await pause(waitMs);
    }
  }
  return attempt();
}
