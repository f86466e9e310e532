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

/** An order id can be used again, so a link reaches only what happened in its own delivery's time. */
export function periodOfLink({ link }: Caller): { gte?: string; lt?: string } {
  return { gte: link?.since, lt: link?.until ?? undefined };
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
