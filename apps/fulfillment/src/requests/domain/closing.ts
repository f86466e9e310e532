import { formatMoney } from '@doorstep/kernel';
import type { REQUEST_STATUSES } from '@doorstep/messages';
import type { Leg } from '../../legs/domain/leg.js';

export function statusOfOrder(
  legs: readonly Pick<Leg, 'status' | 'outcome'>[],
): (typeof REQUEST_STATUSES)[number] {
  if (legs.some(({ status }) => status !== 'closed')) return 'open';
  const delivered = legs.filter(({ outcome }) => outcome === 'delivered').length;
  if (delivered > 0) return delivered === legs.length ? 'fulfilled' : 'partially_fulfilled';
  return legs.every(({ outcome }) => outcome === 'cancelled') ? 'cancelled' : 'failed';
}

type Sum = 'authorized' | 'captured' | 'released' | 'refunded';

export function totalsOf(legs: readonly Pick<Leg, Sum>[]): Record<Sum, string> {
  const sum = (of: Sum): string => formatMoney(legs.reduce((total, leg) => total + leg[of], 0n));
  return {
    authorized: sum('authorized'),
    captured: sum('captured'),
    released: sum('released'),
    refunded: sum('refunded'),
  };
}
