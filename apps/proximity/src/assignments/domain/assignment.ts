// Order ids repeat between restaurants and between days, so one can name several delivery orders.
import { narrow } from '@doorstep/kernel';

export interface Assignment {
  readonly deliveryOrderId: string;
  readonly customerId: string | null;
  readonly open: boolean;
  readonly driverId: string | null;
  readonly driverIds: readonly string[];
}

/** What a request says about the delivery order that it means. */
export interface Clues {
  readonly deliveryOrderId?: string | null | undefined;
  readonly customerId?: string | null | undefined;
  readonly dpId?: string | null | undefined;
}

export interface Match {
  readonly assignment: Assignment | null;
  /** Another open one fits as well. */
  readonly isAmbiguous: boolean;
}

/** `all` are those of one order id, newest first. */
export function matchAssignment(all: readonly Assignment[], clues: Clues): Match {
  const isTheCustomers = ({ customerId }: Assignment): boolean =>
    customerId !== null && customerId === clues.customerId;
  const isKnownCustomer = all.some(isTheCustomers);
  const [assignment = null, another] = narrow(
    all,
    ({ deliveryOrderId }) => deliveryOrderId === clues.deliveryOrderId,
    (each) => !isKnownCustomer || each.customerId === null || isTheCustomers(each),
    ({ open }) => open,
    isTheCustomers,
    ({ open, driverId }) => open && driverId !== null && driverId === clues.dpId,
    ({ open, driverIds }) => open && driverIds.includes(clues.dpId ?? ''),
  );
  return { assignment, isAmbiguous: another?.open === true };
}
